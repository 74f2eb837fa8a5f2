#ifndef itkTNCSchedule_h
#define itkTNCSchedule_h

#include "itkTNCGeometry.h"

namespace itk::tnc::detail
{
/** Automatic weights come with a set number of iterations, unless the user asks for a tolerance. More iterations would
 * not give a better image, and tiles that stop together leave no seam. */
inline bool
HasFixedSchedule(const Settings & settings)
{
  return settings.HasAutomaticWeights() && !settings.Tolerance;
}

/** How long a tile is iterated, and how far a pixel's influence spreads in that time. No pixel value has a say. */
struct Schedule
{
  Schedule(const Settings & settings, const Geometry & geometry);

  unsigned int          iterations;
  bool                  isComplete; // The iterations are a whole fixed schedule.
  std::optional<double> tolerance;
  Index                 halo{};
};
} // namespace itk::tnc::detail

#endif
