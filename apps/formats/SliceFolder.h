#ifndef SliceFolder_h
#define SliceFolder_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** A folder of numbered pictures as one image, or nothing if it holds none. The numbers count slices, unless a letter
 * before them says time or channel, as in "cell_t02_z10_c1.tif". */
std::unique_ptr<Container>
OpenSliceFolder(const fs::path & folder, const Request & request);
} // namespace itk::tnc::detail

#endif
