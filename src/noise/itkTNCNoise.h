#ifndef itkTNCNoise_h
#define itkTNCNoise_h

#include "noise/itkTNCSurvey.h"

namespace itk::tnc::detail
{
/** What the automatic rule knows of a part. */
struct Noise
{
  double sigma{ 0.0 };       // of one pixel
  double correlation{ 1.0 }; // the amplitude at middle frequencies over sigma, which is 1 for white noise
  double detail{ 0.5 };      // the mean share of signal at middle frequencies, from 0 to 1
  double level{ 0.0 };       // a typical pixel value
};

/** A known sigma replaces the estimate, and the detail is then measured against it. */
Noise
EstimateNoise(const std::vector<Patch> & patches, std::optional<double> knownSigma);
} // namespace itk::tnc::detail

#endif
