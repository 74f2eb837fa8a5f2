#ifndef itkTNCChannels_h
#define itkTNCChannels_h

#include "noise/itkTNCNoise.h"

namespace itk::tnc::detail
{
/** A blend of channels that is filtered in the place of one of them. */
struct Blend
{
  std::vector<double> mix; // empty for a channel that stays alone
  std::vector<double> unmix;
  Noise               noise;
};

/** A blend for each channel. Channels that share structure become blends with uncorrelated noise, of which one holds
 * most of that structure, so that the others can be smoothed hard. */
std::vector<Blend>
BlendChannels(const Geometry &            geometry,
              const std::vector<Survey> & surveys,
              const std::vector<Noise> &  noises,
              bool                        levelsAreGiven);
} // namespace itk::tnc::detail

#endif
