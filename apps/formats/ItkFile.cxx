/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#include "formats/ItkFile.h"

#include "Messages.h"
#include "StagedFile.h"
#include "formats/Encoding.h"
#include "formats/ItkGrid.h"
#include "formats/Text.h"
#include "itkGDCMImageIO.h"
#include "itkImageFileReader.h" // Registers the formats.
#include "itkImageIOFactory.h"
#include "itkMetaDataObject.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;
using Channels = Header::Channels;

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

constexpr std::pair<IOPixelEnum, Channels> PixelKinds[]{ { IOPixelEnum::VECTOR, Channels::Plain },
                                                         { IOPixelEnum::RGB, Channels::Colour },
                                                         { IOPixelEnum::RGBA, Channels::Colour },
                                                         { IOPixelEnum::COMPLEX, Channels::Complex },
                                                         { IOPixelEnum::POINT, Channels::Point },
                                                         { IOPixelEnum::COVARIANTVECTOR, Channels::Covariant },
                                                         { IOPixelEnum::SYMMETRICSECONDRANKTENSOR, Channels::Tensor },
                                                         { IOPixelEnum::DIFFUSIONTENSOR3D, Channels::Tensor } };

constexpr std::pair<const char *, const char *> Unsupported[]{
  { ".head .brik .brik.gz", "AFNI's format is unsupported; convert it with 3dAFNItoNIFTI" },
  { ".par .v", "PAR/REC and ECAT are unsupported; convert it with dcm2niix" },
  { ".czi .nd2 .lif .oib .oir .ims .vsi",
    "this microscope's format is unsupported; convert it to OME-TIFF with Bio-Formats" }
};

bool
IsOneOf(const ImageIOBase & io, const std::string & names)
{
  const std::vector<std::string> words = Words(names);
  return std::any_of(words.begin(), words.end(), [&](auto & name) { return io.GetNameOfClass() == name + "ImageIO"; });
}

/** The reader of that name, or that claims the file or, failing that, its extension. It will then name the fault. */
ImageIOBase::Pointer
FindReader(const std::string & path, const std::string & name)
{
  for (const bool byExtension : { false, true })
  {
    for (const auto & object : ObjectFactoryBase::CreateAllInstance("itkImageIOBase"))
    {
      auto * const io = dynamic_cast<ImageIOBase *>(object.GetPointer());
      const auto & extensions = io->GetSupportedReadExtensions();
      const bool   named =
        std::any_of(extensions.begin(), extensions.end(), [&](auto & end) { return EndsWith(Lower(path), end); });
      // Had the file been of one of these formats, it would not have come here.
      if (name.empty() ? !IsOneOf(*io, "GDCM TIFF LSM PNG JPEG Nrrd Meta MINC MRC") &&
                           (byExtension ? named : io->CanReadFile(path.c_str()))
                       : IsOneOf(*io, name))
      {
        return io;
      }
    }
  }
  for (const auto & [extensions, advice] : Unsupported)
  {
    const std::vector<std::string> ends = Words(extensions);
    if (std::any_of(ends.begin(), ends.end(), [&](auto & end) { return EndsWith(Lower(path), end); }))
    {
      throw std::runtime_error(advice);
    }
  }
  throw std::runtime_error("its format is unsupported, or it is damaged or not an image");
}

/** The readers' own messages seldom say what is wrong with the file. */
void
WhenDamaged(const std::function<void()> & call)
{
  try
  {
    call();
  }
  catch (const ExceptionObject & error)
  {
    throw std::runtime_error("it is truncated, damaged or unsupported (" + CauseOf(error) + ')');
  }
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

Header
HeaderOf(const ImageIOBase & io)
{
  Header             header;
  const unsigned int channels = io.GetNumberOfComponents();
  if (channels > 1)
  {
    header.AddAxis(Kind::Channel, channels);
  }
  const bool isPicture = IsOneOf(io, "PNG JPEG BMP JPEG2000");
  ItkGrid    grid;
  for (unsigned int i = 0; i < io.GetNumberOfDimensions(); ++i)
  {
    grid.push_back({ static_cast<Offset>(std::min<uint64_t>(io.GetDimensions(i), INT64_MAX)),
                     isPicture && io.GetSpacing(i) == 1 ? 0 : io.GetSpacing(i),
                     io.GetOrigin(i),
                     io.GetDirection(i) });
  }
  AddGrid(header, grid);
  header.frame = isPicture ? Header::Frame::None : Header::Frame::Patient;
  header.Check();
  const auto * const type = std::find_if(
    std::begin(Components), std::end(Components), [&](auto & pair) { return pair.first == io.GetComponentType(); });
  if (type == std::end(Components))
  {
    throw std::runtime_error("its pixel type is unsupported");
  }
  header.type = type->second;
  for (const auto & [kind, meaning] : PixelKinds)
  {
    header.channels = channels > 1 && kind == io.GetPixelType() ? meaning : header.channels;
  }
  header.lastChannelIsAlpha =
    (channels == 4 && (header.channels == Channels::Colour || header.type == Scalar::UInt8)) ||
    (channels == 2 && IsOneOf(io, "PNG"));
  for (const std::string & key : io.GetMetaDataDictionary().GetKeys())
  {
    if (std::string value; ExposeMetaData(io.GetMetaDataDictionary(), key, value) && !StartsWith(key, "ITK_"))
    {
      header.notes[key] = value;
    }
  }
  return header;
}

void
WriteWhole(const ImageIOBase & like, const Header & header, const fs::path & path, const void * pixels)
{
  // Writers keep state from one file to the next.
  const ImageIOBase::Pointer io = dynamic_cast<ImageIOBase *>(like.CreateAnother().GetPointer());
  if (IsOneOf(*io, "GDCM"))
  {
    static_cast<GDCMImageIO &>(*io).KeepOriginalUIDOn();
  }
  const ItkGrid grid = GridOf(header);
  if (IsOneOf(*io, "PNG"))
  {
    // ITK 5.2's writer corrupts its stack when a write fails. Each row has a byte more, and packing may add a little.
    const size_t bytes = header.Bytes() + grid.back().size;
    RequireRoom(path, bytes + bytes / 100 + 1024);
  }
  io->SetNumberOfDimensions(static_cast<unsigned int>(grid.size()));
  for (unsigned int i = 0; i < grid.size(); ++i)
  {
    io->SetDimensions(i, grid[i].size);
    io->SetSpacing(i, grid[i].spacing);
    io->SetOrigin(i, grid[i].origin);
    io->SetDirection(i, grid[i].direction);
  }
  const Offset       channels = header.Count(Kind::Channel);
  const auto * const kind = std::find_if(
    std::begin(PixelKinds), std::end(PixelKinds), [&](auto & pair) { return pair.second == header.channels; });
  io->SetComponentType(std::find_if(std::begin(Components), std::end(Components), [&](auto & pair) {
                         return pair.second == header.type;
                       })->first);
  io->SetPixelType(channels == 1
                     ? IOPixelEnum::SCALAR
                     : (channels == 4 && header.channels == Channels::Colour ? IOPixelEnum::RGBA : kind->first));
  io->SetNumberOfComponents(static_cast<unsigned int>(channels));
  for (const auto & [key, value] : header.notes)
  {
    EncapsulateMetaData(io->GetMetaDataDictionary(), key, value);
  }
  SelectWholeImage(*io);
  io->SetFileName(path.string());
  io->SetUseCompression(IsOneOf(*io, "PNG"));
  io->Write(pixels);
  if (IsOneOf(*io, "Stimulate"))
  {
    // The last line gives the data file's full path, which is the hidden folder's. Without it, the name is the
    // header's.
    FlushFolder(path.parent_path());
    const std::string text = ByteReader(path).Peek(0, 1U << 16U);
    fs::resize_file(path, std::min(text.find("stimFileName"), text.size()));
  }
}

/** The header as it is read back, if the file holds these pixels. JPEG and BMP change them, or their number. */
std::optional<Header>
ReadBack(const ImageIOBase & io, const Header & header, const fs::path & path, const char * pixels, double tolerance)
{
  const auto     file = OpenFile(FormatOf(path), path, {});
  const Header & back = file->images.front();
  const Layout   ours = header.GetLayout();
  const Layout   theirs = back.GetLayout();
  if (ours.size[0] != theirs.size[0] || ours.size[1] != theirs.size[1] ||
      ours.Whole().Pixels() != theirs.Whole().Pixels() || theirs.channels < ours.channels)
  {
    return std::nullopt;
  }
  if (IsOneOf(io, "JPEG BMP"))
  {
    return SizeOf(back.type) >= SizeOf(header.type) ? std::optional(back) : std::nullopt;
  }
  const Offset        row = ours.size[0] * ours.channels;
  std::vector<char>   bytes(row * SizeOf(back.type));
  std::vector<double> written(row);
  std::vector<double> read(row);
  for (Offset at = 0; at < header.Values(); at += row)
  {
    file->Read(0, at, row, bytes.data());
    ConvertValues(bytes.data(), back.type, row, read.data(), Scalar::Double);
    ConvertValues(pixels + at * SizeOf(header.type), header.type, row, written.data(), Scalar::Double);
    if (!std::equal(read.begin(), read.end(), written.begin(), [=](double a, double b) {
          return std::abs(a - b) <= tolerance || a == b || (std::isnan(a) && std::isnan(b));
        }))
    {
      return std::nullopt;
    }
  }
  return back;
}

/** Values that no narrower type holds, or small ones for a format that stores values its own way. */
std::vector<char>
TrialPixels(const Header & header, bool small)
{
  const double large =
    header.type >= Scalar::Float ? 1e5 / 3 : std::ldexp(0.3, 8 * static_cast<int>(SizeOf(header.type)));
  std::vector<double> values(header.Values());
  for (size_t i = 0; i < values.size(); ++i)
  {
    values[i] = (small ? 0 : (i % 2 ? -large : large)) + static_cast<double>(i % 50);
  }
  std::vector<char> pixels(header.Bytes());
  ConvertValues(values.data(), Scalar::Double, header.Values(), pixels.data(), header.type);
  return pixels;
}

/** The header with the geometry that came back of it. */
Header
WithGeometryOf(const Header & back, Header header)
{
  const std::vector<Axis> kept = back.Reordered("SVC").axes;
  size_t                  i = 0;
  for (Axis & axis : header.axes)
  {
    if (axis.kind != Kind::Channel && i < kept.size() && kept[i].kind != Kind::Channel)
    {
      axis.spacing = kept[i].spacing;
      axis.direction = kept[i].direction;
      header.axesAreUnknown =
        header.axesAreUnknown || (axis.size > 1 && axis.kind != Kind::Space && kept[i].kind == Kind::Space);
      ++i;
    }
  }
  header.origin = back.origin;
  header.unit = back.unit;
  header.orientation = back.orientation;
  header.zeroIsWhite = back.zeroIsWhite;
  header.noData = back.noData;
  return header;
}
} // namespace

struct ItkFile::Reader
{
  ImageIOBase::Pointer io;
};

ItkFile::ItkFile(const fs::path & path, const std::string & reader)
  : m_Reader(new Reader{ FindReader(path.string(), reader) })
{
  ImageIOBase & io = *m_Reader->io;
  io.SetFileName(path.string());
  WhenDamaged([&] { io.ReadImageInformation(); });
  images = { HeaderOf(io) };
  readsParts = false;
  // This reader fills in what is missing.
  if (ByteReader file(path); IsOneOf(io, "BMP") && Load<uint32_t>(file.Peek(0, 6), 2, false) > file.Size())
  {
    ThrowTruncated("its pixels end early");
  }
  if (IsOneOf(io, "Stimulate"))
  {
    files.push_back(fs::path(path).replace_extension(".sdt"));
  }
}

ItkFile::~ItkFile() = default;

void
ItkFile::Read(size_t, Offset first, Offset count, void * into)
{
  if (count == images[0].Values() && !m_Whole)
  {
    this->ReadWhole(static_cast<char *>(into));
    return;
  }
  if (!m_Whole)
  {
    m_Whole = MakeBuffer<char>(images[0].Bytes());
    this->ReadWhole(m_Whole.get());
  }
  std::memcpy(into, m_Whole.get() + first * SizeOf(images[0].type), count * SizeOf(images[0].type));
}

void
ItkFile::ReadWhole(char * into)
{
  // A reader that stops early leaves its buffer's end as it was, whichever byte is put there. It may swap bytes.
  const size_t width = SizeOf(images[0].type);
  char * const last = into + images[0].Bytes() - width;
  for (const char mark : { '\xa5', '\x5a', '\xc3' })
  {
    std::fill_n(last, width, mark);
    SelectWholeImage(*m_Reader->io);
    WhenDamaged([&] { m_Reader->io->Read(into); });
    if (last[0] != mark && last[width - 1] != mark)
    {
      return;
    }
    // Some readers can only start again from the header.
    WhenDamaged([&] { m_Reader->io->ReadImageInformation(); });
  }
  ThrowTruncated("its pixels end early");
}

Plan
CreateWithItk(const Header & source, const Destination & to)
{
  const ImageIOBase::Pointer io = ImageIOFactory::CreateImageIO(to.path.string().c_str(), IOFileModeEnum::WriteMode);
  if (!io)
  {
    throw std::runtime_error("its extension is of no supported format; try .nii.gz, .nrrd, .mha, .tif or .png, or end "
                             "a folder's name with a slash");
  }
  Header header = source.Reordered("CSV");
  // A flat format takes a single slice as a 2D image.
  while (IsOneOf(*io, "PNG JPEG BMP JPEG2000") && GridOf(header).size() > 2 && header.axes.back().size == 1)
  {
    header.axes.pop_back();
  }
  const Offset longest =
    IsOneOf(*io, "BioRad Nifti") ? INT16_MAX : (IsOneOf(*io, "JPEG GDCM Gipl") ? 65500 : INT32_MAX);
  Header trial = header;
  for (size_t i = header.AxesOf(Kind::Channel).size(), k = 0; i < trial.axes.size(); ++i, ++k)
  {
    if (trial.axes[i].size > longest)
    {
      ThrowCannotHold(source, "its axes end at " + std::to_string(longest));
    }
    trial.axes[i].size = std::min<Offset>(trial.axes[i].size, k < 2 ? 34 + k : 2);
  }
  // DICOM rounds to the integers that its rescale is for.
  const bool            isDicom = IsOneOf(*io, "GDCM");
  const double          tolerance = isDicom && header.notes.count("0028|1053") && header.type >= Scalar::Float
                                      ? 1.001 * std::abs(ToNumber(header.notes.at("0028|1053")).value_or(0))
                                      : 0;
  std::optional<Header> back;
  try
  {
    const std::vector<char> pixels = TrialPixels(trial, IsOneOf(*io, "JPEG GDCM BMP"));
    CallFormatLibrary("cannot write " + Quote(to.name) + ", as the format cannot hold an image of " + source.Describe(),
                      [&] {
                        WriteWhole(*io, trial, to.path, pixels.data());
                        back = ReadBack(*io, trial, to.path, pixels.data(), tolerance);
                      });
  }
  catch (const std::runtime_error &)
  {
    // What the library says of the small image would mislead.
  }
  // If the disk is at fault, this says so.
  FlushFolder(to.path.parent_path());
  if (!back)
  {
    ThrowCannotHold(source);
  }
  const auto write = [=](const std::vector<Values> & values) {
    const auto pixels = MakeBuffer<char>(header.Bytes());
    values.front()(0, header.Values(), pixels.get());
    WriteWhole(*io, header, to.path, pixels.get());
    if (isDicom && !ReadBack(*io, header, to.path, pixels.get(), tolerance))
    {
      throw std::runtime_error("the values do not fit its stored integers; .nrrd and .mha hold any image");
    }
  };
  Plan plan{ { WithGeometryOf(*back, header) }, write };
  plan.bufferBytes = header.Bytes();
  plan.marksValues = plan.readsBack = true;
  for (const fs::path & file :
       std::vector<fs::path>(fs::directory_iterator(to.path.parent_path()), fs::directory_iterator()))
  {
    if (file != to.path)
    {
      plan.companions.push_back(file.filename().string());
    }
    fs::remove(file);
  }
  return plan;
}

Format
ItkFormat()
{
  return { "the output's format", {}, [](std::string_view, bool) { return true; }, OpenAs<ItkFile>, CreateWithItk };
}
} // namespace itk::tnc::detail
