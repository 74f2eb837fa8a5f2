#ifndef Header_h
#define Header_h

#include "detail/itkTNCPixels.h"
#include "itkImageIOBase.h"

#include <map>

namespace itk::tnc::detail
{
/** The names that the commands give to pixel types. */
const std::map<Scalar, std::string> &
ScalarNames();

/** All that a file says of its image, for any dimension and pixel type. */
struct Header
{
  /** The most values, over all pixels and channels, that a file may claim. */
  static constexpr double MostValues = 0x1p38;

  struct Axis
  {
    Offset              size;
    double              spacing;
    double              origin;
    std::vector<double> direction;
  };

  Header() = default;

  /** Throws for a size or a pixel type that cannot be filtered. */
  explicit Header(const ImageIOBase & io);

  void
  ApplyTo(ImageIOBase & io) const;

  /** Drops what the metadata says of how values are stored, if the type is a new one. */
  void
  ChangeType(Scalar newType);

  /** Axes after the third count as one axis of time. */
  Layout
  GetLayout() const;

  size_t
  BytesPerPixel() const
  {
    return channels * SizeOf(type);
  }

  size_t
  Bytes() const
  {
    return this->GetLayout().Whole().Pixels() * this->BytesPerPixel();
  }

  /** Such as "181x217x181 uint8". */
  std::string
  Describe() const;

  /** Names what differs between the two grids in space, or is empty. */
  std::string
  CompareGrid(const Header & other) const;

  std::vector<Axis>  axes;
  Scalar             type{ Scalar::Float };
  IOPixelEnum        kind{ IOPixelEnum::SCALAR };
  unsigned int       channels{ 1 };
  bool               lastChannelIsAlpha{ false };
  MetaDataDictionary metadata;
  std::string        nifti; // A NIfTI file's own header.
};

/** The region of the whole image, which an ImageIO needs before it reads or writes. */
void
SelectWholeImage(ImageIOBase & io);

/** Whether the ImageIO is of the class with this name, without "ImageIO". */
bool
IsFormat(const ImageIOBase & io, const std::string & name);
} // namespace itk::tnc::detail

#endif
