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
#include "detail/itkTNCModel.h"

#include <algorithm>
#include <cmath>

namespace itk::tnc::detail
{
double
NoisePower::At(double frequency) const
{
  // The middles of the rings that the survey measures.
  constexpr std::array<double, 5> middles{ 0.25, 0.4, 0.56, 0.76, 1.0 };
  const auto   next = std::upper_bound(middles.begin() + 1, middles.end() - 1, frequency) - middles.begin();
  const double share = std::clamp((frequency - middles[next - 1]) / (middles[next] - middles[next - 1]), 0.0, 1.0);
  return rings[next - 1] * std::pow(rings[next] / rings[next - 1], share);
}
} // namespace itk::tnc::detail
