#ifndef itkTNCNoiseLevel_h
#define itkTNCNoiseLevel_h

#include "noise/itkTNCPatch.h"

#include <vector>

namespace itk::tnc::detail
{
/** One level for all of a part, from its flattest patches. Sigma is 0 if no noise shows. */
struct NoiseLevel
{
  double sigma{ 0.0 };       // of one pixel
  double correlation{ 1.0 }; // the amplitude at middle frequencies over sigma, which is 1 for white noise
  double finest{ 0.0 };      // sigma by the finest differences alone, which spikes do not sway
  double offset{ 0.0 };      // a typical pixel value
};

/** For noise that is the same everywhere but for a clipped or Rayleigh background. */
NoiseLevel
EstimateLevel(const std::vector<Patch> & patches);

/** The same without the spectrum, from a few of the patches. */
NoiseLevel
GlanceAtLevel(const std::vector<Patch> & patches);

/** For noise that is known to be `scales` times the level in each patch. Those with a scale of 0 are left out. */
NoiseLevel
EstimateLevel(const std::vector<Patch> & patches, const std::vector<double> & scales);
} // namespace itk::tnc::detail

#endif
