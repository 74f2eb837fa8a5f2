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
#ifndef itkTNCBlur_h
#define itkTNCBlur_h

#include "image/itkTNCTeam.h"
#include "kernels/itkTNCKernels.h"

#include <cmath>
#include <vector>

namespace itk::tnc::detail
{
/** A blur of any width in a few passes, whose strides double. It keeps missing pixels apart, and may stop at edges. */
template <typename T>
struct Blur
{
  double   variance;           // in squared steps
  double   edge{ 0.0 };        // Larger differences are kept, unless this is 0.
  double   edgeFalloff{ 0.0 }; // A pass's edge is divided by its stride to this power, as the noise falls.
  Guide<T> guide{};

  /** `from` may be `to`. */
  void
  Apply(const Team & team, const Field<T> & from, const Field<T> & to, const Field<T> & spare) const
  {
    const Grid &                       grid = from.GetGrid();
    std::vector<DiffusionArguments<T>> passes;
    double                             done = 0;
    for (Offset stride = 1; done < variance; stride *= 2)
    {
      const auto squared = static_cast<double>(stride * stride);
      for (unsigned int axis = 0; axis < grid.dimension; ++axis)
      {
        const double share = std::min((variance / (grid.step[axis] * grid.step[axis]) - done) / squared, 0.5);
        if (share > 0)
        {
          const double limit = edge > 0 ? std::max(edge * std::pow(stride, -edgeFalloff), 1e-20) : 0;
          passes.push_back({ nullptr, guide, axis, stride, static_cast<T>(share / 2), static_cast<T>(limit) });
        }
      }
      done += squared / 2;
    }

    const auto       diffuse = SelectKernels<T>(grid.dimension).Diffuse;
    const Field<T> * current = &from;
    for (size_t i = 0; i < passes.size(); ++i)
    {
      const bool       intoResult = current == &spare || (current != &to && (passes.size() - i) % 2 == 1);
      const Field<T> & next = intoResult ? to : spare;
      passes[i].from = current;
      team.ForEachRow(grid, [&](Offset y, Offset z, unsigned int) { diffuse(passes[i], next.Row(y, z), y, z); });
      current = &next;
    }
    if (current != &to)
    {
      team.ForEachRow(
        grid, [&](Offset y, Offset z, unsigned int) { std::copy_n(current->Row(y, z), grid.size[0], to.Row(y, z)); });
    }
  }
};
} // namespace itk::tnc::detail

#endif
