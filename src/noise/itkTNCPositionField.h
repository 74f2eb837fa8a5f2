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
#ifndef itkTNCPositionField_h
#define itkTNCPositionField_h

#include "noise/itkTNCBlockSample.h"
#include "noise/itkTNCPool.h"

namespace itk::tnc::detail
{
/** A factor on the noise's variance that varies slowly in space, on a coarse grid of cells. */
class PositionField
{
public:
  PositionField(const Geometry & geometry, const BlockSample & sample, const Team & team);

  /** Takes in the sample's block of this number, with its powers over what the brightness explains. */
  void
  Add(size_t block, double weight, const Reading & reading)
  {
    m_Pools[m_CellOfBlock[block]].Add(weight, reading);
  }

  /** Fits the field to the blocks that were added since the last fit. */
  void
  Fit();

  /** As Fit, for powers that are over the present field too. It takes this share of the correction. */
  void
  Refine(double share);

  double
  At(size_t block) const
  {
    return m_Variances[m_CellOfBlock[block]];
  }

  /** Keeps this share of each cell's logarithmic distance from the level. */
  void
  Flatten(double level, double share);

  void
  Export(NoiseVariation & variation) const;

private:
  /** By a Gaussian of this many cells, with nothing beyond the faces. */
  void
  Blur(std::vector<float> & values, double width, bool squared = false) const;

  const Team &          m_Team;
  std::array<Offset, 3> m_Cells{ 1, 1, 1 };
  std::array<Offset, 3> m_CellSize{ 1, 1, 1 };
  std::vector<size_t>   m_CellOfBlock;
  std::vector<Pool>     m_Pools;
  std::vector<double>   m_Variances;
};
} // namespace itk::tnc::detail

#endif
