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
#include "image/itkTNCGeometry.h"

#include <cmath>
#include <numeric>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
[[noreturn]] void
Refuse(const std::string & complaint)
{
  throw InvalidParameter("KernelImage", complaint);
}

/** Each pixel of a rim costs one of margin and several of halo. */
Box
WithoutEmptyRims(const PointSpread & blur)
{
  constexpr double negligible = 2e-5;
  Box              box = blur.box;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    std::vector<double> mass(box.size[axis]);
    blur.ForEach([&](const Index & at, double value) { mass[at[axis] - blur.box.index[axis]] += std::abs(value); });
    const auto rim = [&](auto plane, Offset most) {
      Offset count = 0;
      for (double lost = *plane; count < most && lost <= negligible; lost += *++plane)
      {
        ++count;
      }
      return count;
    };
    const Offset before = rim(mass.begin(), -box.index[axis]);
    box.size[axis] -= before + rim(mass.rbegin(), box.index[axis] + box.size[axis] - 1);
    box.index[axis] += before;
  }
  return box;
}
} // namespace

PointSpread
PointSpread::Of(const View & kernel, unsigned int channels, const std::optional<std::array<double, 3>> & spacing)
{
  const Index & size = kernel.box.size;
  if (kernel.box.Pixels() == 0 || !kernel.data)
  {
    Refuse("is empty");
  }
  if (channels != 1 || size[3] != 1)
  {
    Refuse("must have one channel and one volume, which serve all of the image's");
  }
  PointSpread given{ { { -(size[0] / 2), -(size[1] / 2), -(size[2] / 2), 0 }, size },
                     std::vector<double>(kernel.box.Pixels()),
                     0,
                     spacing };
  for (Offset row = 0; row < size[1] * size[2]; ++row)
  {
    ReadLine(kernel, RowOf(kernel.box, row), &given.values[row * size[0]]);
  }
  double mass = 0;
  for (const double value : given.values)
  {
    given.sum += value;
    mass += std::abs(value);
  }
  if (!std::isfinite(mass))
  {
    Refuse("has values that are not finite");
  }
  if (!std::isnormal(given.sum) || std::abs(given.sum) <= 1e-6 * mass)
  {
    Refuse("sums to zero, so it is no blur");
  }
  std::for_each(given.values.begin(), given.values.end(), [&](double & value) { value /= given.sum; });

  PointSpread blur{ WithoutEmptyRims(given), {}, given.sum, spacing };
  given.ForEach([&](const Index & at, double value) {
    if (blur.box.Contains({ at }))
    {
      blur.values.push_back(value);
    }
  });
  const double kept = std::accumulate(blur.values.begin(), blur.values.end(), 0.0);
  std::for_each(blur.values.begin(), blur.values.end(), [kept](double & value) { value /= kept; });
  return blur;
}

Offset
PointSpread::Radius(unsigned int axis) const
{
  return std::max(-box.index[axis], box.index[axis] + box.size[axis] - 1);
}

void
ValidateBlur(const Settings & settings, const Layout & layout)
{
  const PointSpread & blur = settings.blur;
  const Index         frame = Geometry(settings, layout).Frame(0).size;
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const char         name = "xyz"[axis];
    const double       spacing = std::abs(layout.spacing[axis]);
    std::ostringstream complaint;
    if (blur.Radius(axis) > 0 && frame[axis] == 1)
    {
      complaint << "spreads along " << name << ", but the image "
                << (layout.size[axis] > 1 ? "is filtered slice by slice" : "is one pixel thick there");
      Refuse(complaint.str());
    }
    if (blur.Radius(axis) > 0 && blur.spacing && settings.UseImageSpacing &&
        !(std::abs((*blur.spacing)[axis] - spacing) <= 0.01 * spacing))
    {
      complaint << "has a spacing of " << (*blur.spacing)[axis] << " along " << name << ", but the image has "
                << spacing << ": resample it, or give it the image's spacing if it is meant in pixels";
      Refuse(complaint.str());
    }
  }
  if (blur.sum < 0 && settings.NonNegative && !settings.Normalize)
  {
    Refuse("has a negative sum, which a non-negative result cannot explain unless the kernel is normalised");
  }
}
} // namespace itk::tnc::detail
