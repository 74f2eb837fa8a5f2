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
#include "Losses.h"

#include <algorithm>
#include <cmath>

namespace itk::tnc::detail
{
std::vector<std::string>
LossesOf(const Header & before, const Header & after)
{
  using Kind = Axis::Kind;
  // Formats keep geometry in single precision, or to a few digits.
  constexpr double        tolerance = 1e-4;
  const std::vector<Axis> from = before.AxesOf(Kind::Space);
  const std::vector<Axis> to = after.AxesOf(Kind::Space);
  const double            ratio = MillimetresPer(after.unit) / MillimetresPer(before.unit);
  const bool              relabelled = before.unit != after.unit && to[0].spacing == from[0].spacing;
  const double            scale = std::isnormal(ratio) && !relabelled ? ratio : 1;
  bool                    spacing = false;
  bool                    direction = false;
  for (size_t i = 0; i < std::min(from.size(), to.size()); ++i)
  {
    spacing = spacing || (from[i].calibrated && from[i].size > 1 &&
                          std::abs(scale * to[i].spacing / from[i].spacing - 1) > tolerance);
    direction = direction || (from[i].size > 1 && Length(Moved(from[i].direction, -1, to[i].direction)) > tolerance);
  }
  const std::vector<Axis> time = before.AxesOf(Kind::Time);
  const bool              timeStep = time.size() == 1 && time[0].calibrated && time[0].size > 1 &&
                        std::none_of(after.axes.begin(), after.axes.end(), [&](auto & axis) {
                          return axis.kind == Kind::Time && std::abs(axis.spacing / time[0].spacing - 1) < tolerance;
                        });
  const bool origin = (before.orientation == 1 || before.frame != Header::Frame::None) &&
                      Length(Moved(before.origin, -scale, after.origin)) >
                        10 * tolerance * from[0].spacing + 1e-6 * Length(before.origin);
  // Formats without a unit mean millimetres, and no program expects them to mark a scan's padding.
  const bool               unit = relabelled && !before.unit.empty() && !(before.unit == "mm" && after.unit.empty());
  const bool               noData = before.noData && !after.noData && before.frame != Header::Frame::Patient;
  std::vector<std::string> losses;
  for (const auto & [lost, name] : std::initializer_list<std::pair<bool, std::string>>{
         { spacing, "its spacing" },
         { unit, "its spacing's unit (" + before.unit + ')' },
         { origin, "its origin" },
         { direction, "its orientation" },
         { timeStep, "its time step" },
         { after.axesAreUnknown && !before.axesAreUnknown, "that its last axis is not in space" },
         { noData, "its no-data value" },
         { before.zeroIsWhite && !after.zeroIsWhite, "that low values are shown white" } })
  {
    if (lost)
    {
      losses.push_back(name);
    }
  }
  losses.insert(losses.end(), before.unportable.begin(), before.unportable.end());
  return losses;
}
} // namespace itk::tnc::detail
