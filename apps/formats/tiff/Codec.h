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
