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
#include "detail/itkTNCCurvature.h"

#include "detail/itkTNCSettings.h"
#include "kernels/itkTNCKernels.h"

#include <cmath>
#include <vector>

namespace itk::tnc::detail
{
namespace
{
using Measure = TotalNormalCurvatureEnums::Measure;

struct Derivatives
{
  double x;
  double y;
  double xx;
  double xy;
  double yy;
};

/** Three indices along an axis, moved inward at a face. An axis shorter than three has no bend, and repeats one. */
struct Triple
{
  Triple(Offset index, Offset size, double spacing)
    : low(std::clamp<Offset>(index - 1, 0, std::max<Offset>(size - 3, 0)))
    , middle(std::min(low + 1, size - 1))
    , high(std::min(low + 2, size - 1))
    , perSpan(high == low ? 0 : 1 / (static_cast<double>(high - low) * spacing))
    , perSquare(size < 3 ? 0 : 1 / (spacing * spacing))
  {}

  Offset low;
  Offset middle;
  Offset high;
  double perSpan;
  double perSquare;
};

/** The trapezoid rule for the integral of |t' H t| / (sqrt(1 + |grad v|^2) (1 + (grad v . t)^2)) over all t. */
double
TotalNormalCurvature(const Derivatives & d, const std::vector<std::array<double, 2>> & directions)
{
  double sum = 0;
  for (const auto & [c, s] : directions)
  {
    const double slope = d.x * c + d.y * s;
    sum += std::abs(d.xx * c * c + 2 * d.xy * c * s + d.yy * s * s) / (1 + slope * slope);
  }
  return 2 * Pi * sum / static_cast<double>(directions.size()) / std::sqrt(1 + d.x * d.x + d.y * d.y);
}

double
MeanCurvature(const Derivatives & d)
{
  const double metric = 1 + d.x * d.x + d.y * d.y;
  return ((1 + d.x * d.x) * d.yy - 2 * d.x * d.y * d.xy + (1 + d.y * d.y) * d.xx) / (2 * metric * std::sqrt(metric));
}

double
GaussianCurvature(const Derivatives & d)
{
  const double metric = 1 + d.x * d.x + d.y * d.y;
  return (d.xx * d.yy - d.xy * d.xy) / (metric * metric);
}
} // namespace

void
Validate(const CurvatureSettings & settings, const Layout & layout)
{
  Require(settings.Measure <= Measure::TotalNormal,
          "Measure",
          "Mean, Gaussian or TotalNormal",
          static_cast<double>(settings.Measure));
  const unsigned int directions = settings.NumberOfDirections;
  Require(directions >= 3 && directions <= 3600, "NumberOfDirections", "between 3 and 3600", directions);
  for (unsigned int axis = 0; settings.UseImageSpacing && axis < 2; ++axis)
  {
    RequireSpacing(layout.spacing[axis]);
  }
  if (layout.size[2] != 1 || layout.size[3] != 1 || layout.channels != 1)
  {
    throw std::invalid_argument("A height field must be a 2D image with one value a pixel");
  }
}

void
MapCurvature(const CurvatureSettings & settings,
             const Layout &            layout,
             const View &              input,
             const View &              output,
             const Box &               box)
{
  // Opposite directions bend alike, so half of an even number is enough.
  const unsigned int                 count = settings.NumberOfDirections;
  std::vector<std::array<double, 2>> directions(count % 2 ? count : count / 2);
  for (unsigned int l = 0; l < directions.size(); ++l)
  {
    directions[l] = { std::cos(2 * Pi * l / count), std::sin(2 * Pi * l / count) };
  }
  const auto tripleAt = [&](unsigned int axis, Offset i) {
    return Triple(box.index[axis] + i, layout.size[axis], settings.UseImageSpacing ? layout.spacing[axis] : 1.0);
  };

  const Offset        first = tripleAt(0, 0).low;
  const Offset        width = tripleAt(0, box.size[0] - 1).high + 1 - first;
  std::vector<double> rows(3 * width);
  std::vector<double> result(box.size[0]);
  for (Offset j = 0; j < box.size[1]; ++j)
  {
    const Triple y = tripleAt(1, j);
    double *     row = rows.data();
    for (const Offset index : { y.low, y.middle, y.high })
    {
      ReadLine(MaskedView{ input, {} }, { { first, index, 0, 0 }, 0, width, 0 }, row);
      row += width;
    }
    for (Offset i = 0; i < box.size[0]; ++i)
    {
      const Triple      x = tripleAt(0, i);
      const auto        v = [&](Offset column, Offset line) { return rows[line * width + column - first]; };
      const Derivatives d{ (v(x.high, 1) - v(x.low, 1)) * x.perSpan,
                           (v(x.middle, 2) - v(x.middle, 0)) * y.perSpan,
                           (v(x.high, 1) - 2 * v(x.middle, 1) + v(x.low, 1)) * x.perSquare,
                           (v(x.high, 2) - v(x.high, 0) - v(x.low, 2) + v(x.low, 0)) * x.perSpan * y.perSpan,
                           (v(x.middle, 2) - 2 * v(x.middle, 1) + v(x.middle, 0)) * y.perSquare };
      result[i] = settings.Measure == Measure::Mean       ? MeanCurvature(d)
                  : settings.Measure == Measure::Gaussian ? GaussianCurvature(d)
                                                          : TotalNormalCurvature(d, directions);
    }
    WriteLine(output, { { box.index[0], box.index[1] + j, 0, 0 }, 0, box.size[0], 0 }, result.data());
  }
}
} // namespace itk::tnc::detail
