#include "Header.h"

#include <cmath>
#include <sstream>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
/** Where two of ITK's types are alike, the first is the one written. */
constexpr std::pair<IOComponentEnum, Scalar> Components[]{ { IOComponentEnum::UCHAR, Scalar::UInt8 },
                                                           { IOComponentEnum::CHAR, Scalar::Int8 },
                                                           { IOComponentEnum::USHORT, Scalar::UInt16 },
                                                           { IOComponentEnum::SHORT, Scalar::Int16 },
                                                           { IOComponentEnum::UINT, Scalar::UInt32 },
                                                           { IOComponentEnum::INT, Scalar::Int32 },
                                                           { IOComponentEnum::ULONG, ScalarOf<unsigned long>() },
                                                           { IOComponentEnum::LONG, ScalarOf<long>() },
                                                           { IOComponentEnum::ULONGLONG, Scalar::UInt64 },
                                                           { IOComponentEnum::LONGLONG, Scalar::Int64 },
                                                           { IOComponentEnum::FLOAT, Scalar::Float },
                                                           { IOComponentEnum::DOUBLE, Scalar::Double } };
} // namespace

const std::map<Scalar, std::string> &
ScalarNames()
{
  static const std::map<Scalar, std::string> names{ { Scalar::UInt8, "uint8" },   { Scalar::Int8, "int8" },
                                                    { Scalar::UInt16, "uint16" }, { Scalar::Int16, "int16" },
                                                    { Scalar::UInt32, "uint32" }, { Scalar::Int32, "int32" },
                                                    { Scalar::UInt64, "uint64" }, { Scalar::Int64, "int64" },
                                                    { Scalar::Float, "float" },   { Scalar::Double, "double" } };
  return names;
}

Header::Header(const ImageIOBase & io)
  : kind(io.GetPixelType())
  , channels(io.GetNumberOfComponents())
  , metadata(io.GetMetaDataDictionary())
{
  double values = channels;
  for (unsigned int i = 0; i < io.GetNumberOfDimensions(); ++i)
  {
    values *= static_cast<double>(io.GetDimensions(i));
    // As in ITK's reader, a negative spacing turns the axis round.
    const double sign = io.GetSpacing(i) < 0 ? -1 : 1;
    Axis axis{ static_cast<Offset>(io.GetDimensions(i)), sign * io.GetSpacing(i), io.GetOrigin(i), io.GetDirection(i) };
    axis.direction.resize(io.GetNumberOfDimensions());
    for (double & cosine : axis.direction)
    {
      cosine *= sign;
    }
    axes.push_back(axis);
  }
  if (axes.empty() || values < 1)
  {
    throw std::runtime_error("it holds no image, so it is truncated or unsupported");
  }
  if (values > MostValues)
  {
    std::ostringstream message;
    message << "its header claims a size of " << values << " values, and the limit is 2^38 (" << MostValues << ')';
    throw std::runtime_error(message.str());
  }
  const auto * const found = std::find_if(
    std::begin(Components), std::end(Components), [&](auto & pair) { return pair.first == io.GetComponentType(); });
  if (found == std::end(Components))
  {
    throw std::runtime_error("its pixel type is unsupported");
  }
  type = found->second;
  // MetaImage and others store RGBA as a plain vector.
  lastChannelIsAlpha = (channels == 4 && (kind == IOPixelEnum::RGBA || type == Scalar::UInt8)) ||
                       (channels == 2 && (IsFormat(io, "PNG") || IsFormat(io, "TIFF")));
  if (channels > 1 && kind == IOPixelEnum::SCALAR)
  {
    kind = IOPixelEnum::VECTOR;
  }
}

void
Header::ApplyTo(ImageIOBase & io) const
{
  const auto dimension = static_cast<unsigned int>(axes.size());
  io.SetNumberOfDimensions(dimension);
  for (unsigned int i = 0; i < dimension; ++i)
  {
    io.SetDimensions(i, axes[i].size);
    io.SetSpacing(i, axes[i].spacing);
    io.SetOrigin(i, axes[i].origin);
    io.SetDirection(i, axes[i].direction);
  }
  io.SetComponentType(std::find_if(std::begin(Components), std::end(Components), [&](auto & pair) {
                        return pair.second == type;
                      })->first);
  io.SetPixelType(kind);
  io.SetNumberOfComponents(channels);
  io.SetMetaDataDictionary(metadata);
  SelectWholeImage(io);
}

void
Header::ChangeType(Scalar newType)
{
  if (std::exchange(type, newType) != newType)
  {
    // DICOM's bit depths, sign and rescaling.
    for (const char * tag : { "0028|0100", "0028|0101", "0028|0102", "0028|0103", "0028|1052", "0028|1053" })
    {
      metadata.Erase(tag);
    }
  }
}

Layout
Header::GetLayout() const
{
  Layout layout;
  for (size_t i = 0; i < axes.size(); ++i)
  {
    layout.size[std::min<size_t>(i, 3)] *= axes[i].size;
    if (i < 3)
    {
      layout.spacing[i] = axes[i].spacing;
    }
  }
  layout.channels = channels;
  layout.lastChannelIsAlpha = lastChannelIsAlpha;
  return layout;
}

std::string
Header::Describe() const
{
  std::string text;
  for (const Axis & axis : axes)
  {
    text += (text.empty() ? "" : "x") + std::to_string(axis.size);
  }
  return text + ' ' + ScalarNames().at(type) + (channels > 1 ? " with " + std::to_string(channels) + " channels" : "");
}

std::string
Header::CompareGrid(const Header & other) const
{
  const Index ours = this->GetLayout().size;
  const Index theirs = other.GetLayout().size;
  if (!std::equal(ours.begin(), ours.end() - 1, theirs.begin()))
  {
    return "size";
  }
  // Formats keep geometry in single precision, or to a few digits.
  const auto differ = [](double a, double b, double unit) {
    return !(std::abs(a - b) <= 1e-3 * unit + 1e-6 * std::abs(a));
  };
  const size_t common = std::min({ axes.size(), other.axes.size(), size_t{ 3 } });
  for (size_t i = 0; i < common; ++i)
  {
    if (differ(axes[i].spacing, other.axes[i].spacing, 0.1 * axes[i].spacing))
    {
      return "spacing";
    }
    if (differ(axes[i].origin, other.axes[i].origin, axes[i].spacing))
    {
      return "origin";
    }
    for (size_t j = 0; j < common; ++j)
    {
      if (differ(axes[i].direction[j], other.axes[i].direction[j], 0.1))
      {
        return "direction";
      }
    }
  }
  return {};
}

void
SelectWholeImage(ImageIOBase & io)
{
  ImageIORegion region(io.GetNumberOfDimensions());
  for (unsigned int i = 0; i < io.GetNumberOfDimensions(); ++i)
  {
    region.SetSize(i, io.GetDimensions(i));
  }
  io.SetIORegion(region);
}

bool
IsFormat(const ImageIOBase & io, const std::string & name)
{
  return io.GetNameOfClass() == name + "ImageIO";
}
} // namespace itk::tnc::detail
