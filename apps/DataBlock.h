#ifndef DataBlock_h
#define DataBlock_h

#include "Header.h"

#include <optional>

namespace itk::tnc::detail
{
/** Where the pixels of a NIfTI, MetaImage or NRRD file lie, as one run of bytes.
 *
 * Reading them from there gives what ITK's readers lack: any box of a file of any size, without a second copy, and
 * with a NIfTI file's NaN and infinite values, which its library turns into 0. */
struct DataBlock
{
  enum class Packing : uint8_t
  {
    None,
    WholeFile, // gzip, with the offset counted inside it
    FromOffset // zlib or gzip
  };

  /** Empty for other formats and for unusual layouts. The ImageIO has read its header. */
  static std::optional<DataBlock>
  Find(ImageIOBase & io, const Header & header);

  /** Throws unless the file holds the whole block. */
  void
  CheckComplete() const;

  /** Needs isPlain. The view is contiguous, and may be of another type. */
  void
  Read(const Index & imageSize, const View & into) const;

  std::string path;
  uint64_t    offset{ 0 };
  uint64_t    bytes{ 0 };
  Packing     packing{ Packing::None };
  bool        isPlain{ false }; // The values are in ITK's order, and can be read in parts.
  Scalar      type{ Scalar::Float };
  bool        swapped{ false };
  double      slope{ 1.0 };
  double      intercept{ 0.0 };
};

/** Calls row(first pixel's number in the image, its number in the box) for each row of the box. */
void
ForEachRowOf(const Index & imageSize, const Box & box, const std::function<void(Offset, Offset)> & row);

[[noreturn]] void
ThrowTruncated(const std::string & sign);
} // namespace itk::tnc::detail

#endif
