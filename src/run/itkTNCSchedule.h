#ifndef itkTNCSchedule_h
#define itkTNCSchedule_h

#include "detail/itkTNCModel.h"
#include "image/itkTNCGeometry.h"

namespace itk::tnc::detail
{
/** How long a tile is iterated, and how far a pixel's influence spreads in that time. Pixel values have a
 * say in the halo only, through the model. */
struct Schedule
{
  Schedule(const Settings & settings, const Geometry & geometry, const Model & model);

  unsigned int          iterations;
  bool                  isComplete; // The iterations are a whole fixed schedule.
  std::optional<double> tolerance;
  Index                 halo{};
};
} // namespace itk::tnc::detail

#endif
