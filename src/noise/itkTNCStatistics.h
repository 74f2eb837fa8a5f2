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
} // namespace itk::tnc::detail

#endif
