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
#ifndef itkTNCPointSpread_h
#define itkTNCPointSpread_h

#include "detail/itkTNCPixels.h"

#include <optional>
#include <vector>

namespace itk::tnc::detail
{
/** What a blur makes of one bright pixel, along the image's axes. By default it is that pixel. */
struct PointSpread
{
  /** As in ITK, the kernel's centre is its pixel at half its size, rounded down. Without a spacing it has the image's.
   * Throws InvalidParameter for one that is empty, is not finite, sums to zero, or has channels or volumes. */
  static PointSpread
  Of(const View & kernel, unsigned int channels, const std::optional<std::array<double, 3>> & spacing);

  /** Calls visit(offset from the centre, value) for each pixel. */
  template <typename TVisitor>
  void
  ForEach(const TVisitor & visit) const
  {
    for (Offset i = 0; i < box.Pixels(); ++i)
    {
      Index at = RowOf(box, i / box.size[0]).start;
      at[0] += i % box.size[0];
      visit(at, values[i]);
    }
  }

  /** The largest offset along an axis. */
  Offset
  Radius(unsigned int axis) const;

  Box                                  box;           // of the offsets, with the centre and without empty rims
  std::vector<double>                  values{ 1.0 }; // which sum to 1
  double                               sum{ 1.0 };    // of those that were given
  std::optional<std::array<double, 3>> spacing;
};
} // namespace itk::tnc::detail

#endif
