#ifndef Palette_h
#define Palette_h

#include <array>
#include <cstdint>
#include <vector>

namespace itk::tnc::detail
{
/** Red, green and blue, from 0 to 255, for each index. */
using Palette = std::vector<std::array<uint8_t, 3>>;

/** Whether neighbouring entries are alike. Then the indices are measurements that are shown through a scale of
 * colours, and can be smoothed. Otherwise they only name colours, and the colours must be smoothed instead. */
bool
IsColourScale(const Palette & palette);
} // namespace itk::tnc::detail

#endif
