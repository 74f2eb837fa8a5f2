#ifndef itkTNCSchedule_h
#define itkTNCSchedule_h

#include "image/itkTNCGeometry.h"

namespace itk::tnc::detail
{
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
