#include "itkTNCSchedule.h"

#include <cmath>

namespace itk::tnc::detail
{
Schedule::Schedule(const Settings & settings, const Geometry & geometry)
  : iterations(settings.MaximumNumberOfIterations)
  , isComplete(false)
{
  const Grid   grid = geometry.FrameGrid();
  const bool   fast = settings.method == Method::Fast;
  const double strength = std::max(settings.Strength, 1.0);
  double       reach = 32 * std::sqrt(strength);
  if (HasFixedSchedule(settings))
  {
    const double usual = fast ? (grid.dimension == 3 ? 6 : 8) : 36;
    const auto   planned = static_cast<unsigned int>(std::ceil(usual * strength));
    isComplete = planned <= iterations;
    iterations = std::min(iterations, planned);
    reach = (fast ? 12 : 24) * std::sqrt(strength);
  }
  else
  {
    tolerance = settings.Tolerance.value_or(manual::Tolerance);
  }
  constexpr double leastReach = 4;
  for (unsigned int k = 0; k < 3; ++k)
  {
    const double pixels = leastReach + (reach - leastReach) / grid.step[k];
    halo[geometry.Axes()[k]] = grid.size[k] > 1 ? static_cast<Offset>(std::ceil(pixels)) : 0;
  }
}
} // namespace itk::tnc::detail
