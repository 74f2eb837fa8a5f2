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
#ifndef itkTNCStatistics_h
#define itkTNCStatistics_h

#include <algorithm>
#include <cmath>
#include <vector>

namespace itk::tnc::detail
{
/** The value of this rank, from 0 to 1, or 0 if there is none. Reorders the values. */
template <typename T>
T
Quantile(std::vector<T> & values, double rank)
{
  if (values.empty())
  {
    return 0;
  }
  const auto nth = values.begin() + std::lround(rank * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), nth, values.end());
  return *nth;
}

/** Unlike Quantile at 0.5, it is negated with the values. */
inline double
Median(std::vector<double> & values)
{
  return Quantile(values, 0.5) / 2 + Quantile(values, 0.5 - 1e-12) / 2;
}

/** Goes smoothly from 0 at `from` to 1 at `to`, which may be the smaller. Evidence is weighed with this and never with
 * a threshold, so that similar images get similar treatment. */
inline double
Ramp(double value, double from, double to)
{
  const double t = std::clamp((value - from) / (to - from), 0.0, 1.0);
  return t * t * (3 - 2 * t);
}

/** Goes from `a` at weight 0 to `b` at weight 1 by equal factors. */
inline double
GeometricBlend(double a, double b, double weight)
{
  return weight <= 0 ? a : (weight >= 1 ? b : a * std::pow(b / a, weight));
}

class WeightedMean
{
public:
  void
  Add(double value, double weight = 1)
  {
    m_Sum += weight * value;
    m_Weight += weight;
  }

  double
  Weight() const
  {
    return m_Weight;
  }

  double
  Or(double otherwise) const
  {
    return m_Weight > 0 ? m_Sum / m_Weight : otherwise;
  }

private:
  double m_Sum{ 0.0 };
  double m_Weight{ 0.0 };
};

/** The mean and the standard deviation of the logarithms of some positive values. */
struct Logarithms
{
  explicit Logarithms(const std::vector<double> & values)
  {
    WeightedMean first;
    WeightedMean second;
    for (const double value : values)
    {
      const double logarithm = std::log(value);
      first.Add(logarithm);
      second.Add(logarithm * logarithm);
    }
    mean = first.Or(0);
    deviation = std::sqrt(std::max(second.Or(0) - mean * mean, 0.0));
  }

  double mean;
  double deviation;
};
} // namespace itk::tnc::detail

#endif
