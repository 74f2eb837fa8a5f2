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
#ifndef itkTNCBlockSample_h
#define itkTNCBlockSample_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

namespace itk::tnc::detail
{
/** A survey's blocks that may hold noise, in one unit that suits single precision. */
struct BlockSample
{
  struct Entry
  {
    double                mean; // over the unit, like the slopes
    Block::Powers         power;
    std::array<float, 2>  slope;
    std::array<Offset, 3> middle;
    size_t                patch;
    float                 weight;
    bool                  hasTies;
    std::array<bool, 2>   isClipped;       // at the lowest and at the highest value of the part
    double                variance{ 1.0 }; // The noise's power here is this times the shape.
  };

  BlockSample(const Geometry &                geometry,
              const Survey &                  survey,
              const std::vector<Background> & backgrounds,
              double                          typicalValue);

  /** A block's mean power over these bands, each divided by the shape. */
  float
  Power(const Entry & entry, std::initializer_list<unsigned int> bands) const
  {
    float sum = 0;
    float count = 0;
    for (const unsigned int band : bands)
    {
      sum += Block::Coefficients[band] * entry.power[band] / shape[band];
      count += Block::Coefficients[band];
    }
    return sum / count;
  }

  /** Improves the shape, which is white at first. */
  void
  MeasureShape(const Team & team);

  /** The mean of the shape over all frequencies. */
  double
  TotalOfShape() const;

  double offset;
  double unit{ 1.0 };
  double spikiness{ 0.0 };    // from 0 to 1: whether lone pixels stand out in so many blocks that they are the noise
  std::vector<Entry> entries; // patch by patch
  Block::Powers      shape;   // the spectrum of the flattest blocks, over its highest ring
};
} // namespace itk::tnc::detail

#endif
