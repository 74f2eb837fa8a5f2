#ifndef Codec_h
#define Codec_h

#include "formats/tiff/Page.h"

struct tiff;

// All that libtiff is asked to do.
namespace itk::tnc::detail
{
class TiffDecoder
{
public:
  explicit TiffDecoder(fs::path path)
    : m_Path(std::move(path))
  {}

  /** Throws for a compression that this libtiff lacks. */
  static void
  RequireCodec(const TiffPage & page);

  /** A strip or a tile, in this machine's byte order. JPEG's colours come as RGB. */
  void
  Decode(const TiffDirectory & directory, const TiffPage & page, Offset chunk, Offset bytes, char * into);

  /** A whole page of any colour model, as three bytes for each pixel. */
  void
  Render(const TiffDirectory & directory, const TiffPage & page, char * into);

private:
  tiff *
  Select(const TiffDirectory & directory, const TiffPage & page);

  fs::path              m_Path;
  std::shared_ptr<tiff> m_File;
  uint64_t              m_Selected{ 0 };
};

/** Whether libtiff can write this compression, and it loses nothing. */
bool
IsLosslessAndWritable(const TiffPage & page);

/** Compresses rows in this machine's byte order, which it spoils, as the directory says. */
std::string
EncodeTiffChunk(const TiffDirectory & directory, const TiffPage & page, Offset rows, char * bytes);
} // namespace itk::tnc::detail

#endif
