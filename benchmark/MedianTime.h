#ifndef MedianTime_h
#define MedianTime_h

#include <algorithm>
#include <chrono>
#include <vector>

/** The median time of this many calls, in seconds. */
template <typename TFunction>
double
MedianTime(int calls, const TFunction & function)
{
  std::vector<double> seconds(calls);
  for (double & time : seconds)
  {
    const auto start = std::chrono::steady_clock::now();
    function();
    time = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::sort(seconds.begin(), seconds.end());
  return seconds[seconds.size() / 2];
}

#endif
