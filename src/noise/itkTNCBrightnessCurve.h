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
#ifndef itkTNCBrightnessCurve_h
#define itkTNCBrightnessCurve_h

#include "noise/itkTNCBlockSample.h"
#include "noise/itkTNCPool.h"

namespace itk::tnc::detail
{
/** The noise's variance as a function of brightness. Photon and camera noise make it a line; a Rayleigh floor, clipping
 * or a camera's gamma bend it. It may rise towards either end, so that a negated image gets the same. */
class BrightnessCurve
{
public:
  explicit BrightnessCurve(const BlockSample & sample);

  /** Takes in the sample's block of this number, with its powers over what the position explains. */
  void
  Add(size_t block, double weight, const Reading & reading);

  /** Fits the curve to the blocks that were added since the last fit. */
  void
  Fit();

  double
  At(size_t block) const
  {
    const auto [knot, towardsNext] = m_Places[block];
    return m_Variances[knot] + towardsNext * (m_Variances[knot + 1] - m_Variances[knot]);
  }

  /** Keeps this share of each knot's logarithmic distance from the level. */
  void
  Flatten(double level, double share);

  /** In the image's units, and continued over its range. */
  void
  Export(double lowest, double highest, NoiseVariation & variation) const;

private:
  struct Place
  {
    size_t knot;
    double towardsNext;
  };

  /** For noise that grows towards one end. Clipping at that end lowers it again, so such blocks are left out. */
  struct Side
  {
    std::vector<Pool>         pools;
    std::vector<WeightedMean> centres;
  };

  std::vector<double>
  FitRising(const Side & side, bool upwards) const;

  const BlockSample & m_Sample;
  std::vector<double> m_Knots;
  std::vector<Place>  m_Places;
  std::array<Side, 2> m_Sides;
  std::vector<double> m_Variances;
};
} // namespace itk::tnc::detail

#endif
