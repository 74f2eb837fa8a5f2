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
#include "run/itkTNCSchedule.h"

#include "run/itkTNCMending.h"
#include "solvers/itkTNCRefinement.h"
#include "solvers/itkTNCSolver.h"

#include <cmath>

namespace itk::tnc::detail
{
Schedule::Schedule(const Settings & settings, const Geometry & geometry, const Model & model)
  : iterations(settings.MaximumNumberOfIterations)
  , isComplete(false)
  , hasExactTiles(settings.HasFixedSchedule() && !settings.Deblurs() && !settings.FillMissing)
{
  const Grid   grid = geometry.FrameGrid();
  const bool   fast = settings.method == Method::Fast;
  const double strength = std::max(settings.Strength, 1.0);
  // At these reaches a cut changed the result by less than 0.01 sigma, on flat and on detailed images.
  double reach = 32 * std::sqrt(strength);
  if (settings.HasFixedSchedule())
  {
    const double depth = std::clamp(geometry.EffectiveDimension() - 2, 0.0, 1.0);
    const double deblurring = std::round(26 - 7 * depth);
    const double usual =
      fast ? std::round(6 - 2 * depth) : (settings.Deblurs() ? deblurring : (grid.dimension == 3 ? 32 : 40));
    const auto planned = static_cast<unsigned int>(std::ceil(usual * std::sqrt(strength)));
    isComplete = planned <= iterations;
    iterations = std::min(iterations, planned);
    reach = (22 - (fast ? 14 : 8) * depth) * std::pow(strength, 0.75);
  }
  else
  {
    tolerance = settings.Tolerance.value_or(manual::Tolerance);
  }
  reach *= std::pow(std::max(model.width, 1.0), 0.6);
  reach += model.trend > 0 ? 2 * model.trend * std::sqrt(TrendVariance(model.width)) : 0;
  constexpr double leastReach = 4;
  for (unsigned int k = 0; k < 3; ++k)
  {
    const double pixels = leastReach + (reach - leastReach) / grid.step[k];
    const Offset further = (settings.Refine ? Refinement(geometry).Reach(k) : 0) + Mending::Reach(settings, grid, k) +
                           4 * settings.blur.Radius(geometry.Axes()[k]);
    halo[geometry.Axes()[k]] = grid.size[k] > 1 ? std::lround(pixels) + further : 0;
  }
}
} // namespace itk::tnc::detail
