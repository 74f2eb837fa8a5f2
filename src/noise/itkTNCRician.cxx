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
#include "noise/itkTNCRician.h"

#include <array>
#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr double MeanOfNoise = 1.2533141373155003; // sqrt(pi / 2)
constexpr double TableEnd = 8;
constexpr size_t TableSteps = 128;

/** By the series of the confluent hypergeometric function, in Kummer's form with positive terms. */
double
MeanOf(double squaredSignal)
{
  const double x = squaredSignal / 2;
  double       term = 1;
  double       sum = 1;
  for (double n = 1; term > 1e-16 * sum; ++n)
  {
    term *= (n + 0.5) * x / (n * n);
    sum += term;
  }
  return MeanOfNoise * std::exp(-x) * sum;
}

std::array<double, TableSteps + 1>
TabulateVariance()
{
  std::array<double, TableSteps + 1> variances{};
  for (size_t i = 0; i <= TableSteps; ++i)
  {
    const double mean = MeanOfNoise + (TableEnd - MeanOfNoise) * static_cast<double>(i) / TableSteps;
    double       squaredSignal = 0;
    for (int round = 0; round < 24; ++round)
    {
      squaredSignal += mean * mean - std::pow(MeanOf(squaredSignal), 2);
    }
    variances[i] = 2 + squaredSignal - mean * mean;
  }
  return variances;
}
} // namespace

double
RicianVariance(double mean)
{
  static const auto table = TabulateVariance();
  if (mean >= TableEnd)
  {
    return 1 - 0.5 / (mean * mean);
  }
  const double place = std::fmax(mean - MeanOfNoise, 0) / (TableEnd - MeanOfNoise) * TableSteps;
  const auto   i = static_cast<size_t>(std::fmin(place, TableSteps - 1));
  return table[i] + (place - static_cast<double>(i)) * (table[i + 1] - table[i]);
}

// The mean square of the magnitude is that of the signal plus 2.
double
RicianSignal(double mean)
{
  return mean <= MeanOfNoise ? 0 : mean * std::sqrt(std::fmax(1 - (2 - RicianVariance(mean)) / (mean * mean), 0));
}
} // namespace itk::tnc::detail
