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
#ifndef itkTNCNoise_h
#define itkTNCNoise_h

#include "noise/itkTNCDetail.h"

namespace itk::tnc::detail
{
/** What the automatic rule knows of a part. */
struct Noise
{
  double sigma{ 0.0 };                // Where the noise varies, half of its power lies at or below this level.
  double correlation{ 1.0 };          // the amplitude at middle frequencies over sigma, which is 1 for white noise
  double unevenness{ 0.0 };           // the standard deviation of the logarithm of the local sigma
  double unevennessByPosition{ 0.0 }; // the same for the factor of position alone
  double doubt{ 0.0 };                // from 0 to 1: how much even the flattest places look like detail
  double offset{ 0.0 };               // a typical pixel value
  double meanAboveLowest{ 0.0 };

  Detail                  detail;
  NoiseVariation          variation;
  NoisePower              spectrum;
  std::vector<Background> backgrounds;
};

/** A user's map gives the reported sigma too. A blend's map is the factor on a sigma of 1, or on one to be found. */
enum class MapUse : uint8_t
{
  Users,
  Absolute,
  Relative
};

/** What is known beforehand. */
struct NoisePrior
{
  TotalNormalCurvatureEnums::NoiseModel model{};
  std::optional<double>                 sigma;
  MapUse                                mapUse{ MapUse::Users };
};

Noise
AssessNoise(const Geometry & geometry, const Survey & survey, const NoisePrior & prior, const Team & team);

/** The local sigma over the part's, on average over one of the survey's patches. */
double
FactorIn(const Patch & patch, const Geometry & geometry, const Noise & noise);
} // namespace itk::tnc::detail

#endif
