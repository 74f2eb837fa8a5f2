#ifndef Outline_h
#define Outline_h

#include "formats/Bytes.h"

#include <vector>

namespace itk::tnc::detail
{
/** Where the parts of a DICOM file lie. GDCM trusts every length: it allocates whatever one claims, pads pixels that
 * end early, and holds them all. So the lengths are checked here first, and GDCM is given only the tags. */
struct DicomOutline
{
  struct Span
  {
    uint64_t at;
    uint64_t length;
  };

  /** By the mark, or by the group of the first element, since old files lack the mark. */
  static bool
  Claims(std::string_view start);

  /** Throws for a length that runs past the end. */
  explicit DicomOutline(fs::path file);

  /** The bytes that the spans count in. They are unpacked, and of a deflated file they are its data set's alone. */
  std::unique_ptr<ByteReader>
  Open() const;

  fs::path          path;
  std::string       syntax; // The transfer syntax's UID, if the file names one.
  uint64_t          deflatedAt{ 0 };
  bool              bigEndian{ false };
  bool              isExplicit{ false };
  uint64_t          tagsEnd{ 0 };
  uint32_t          pixelTag{ 0 }; // 0 without pixels
  bool              inWords{ false };
  bool              isEncapsulated{ false };
  std::vector<Span> pixels;   // the value, or the table of offsets and then the fragments
  std::vector<Span> trailers; // whole elements after the pixels, without padding and signatures
};

constexpr uint32_t PixelDataTag = 0x7fe00010;
constexpr uint32_t FloatPixelDataTag = 0x7fe00008;
constexpr uint32_t DoublePixelDataTag = 0x7fe00009;
} // namespace itk::tnc::detail

#endif
