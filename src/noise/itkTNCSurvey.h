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
#ifndef itkTNCSurvey_h
#define itkTNCSurvey_h

#include "image/itkTNCGeometry.h"
#include "image/itkTNCTeam.h"
#include "noise/itkTNCPatch.h"

namespace itk::tnc::detail
{
/** The image axes along, across and through the patches. */
std::array<unsigned int, 3>
PatchAxes(const Geometry & geometry);

/** All that a part's model is chosen from: its range, and samples of its patches.
 *
 * A sample is the patches whose positions hash lowest. So surveys of pieces merge into exactly the survey of the whole,
 * however it was cut, provided that the cuts follow the lattice. */
struct Survey
{
  static constexpr size_t MostPatches = 512;
  static constexpr size_t MostSummaries = 8192;
  static constexpr size_t MostConstants = 256;

  struct ConstantPatch
  {
    uint64_t key;
    double   value;
  };

  /** Takes in a box within one frame. Throws InvalidParameter for a noise map that is unfit where there is data. */
  void
  Add(const Settings &   settings,
      const Geometry &   geometry,
      const MaskedView & view,
      const Box &        box,
      unsigned int       channel,
      const Team &       team);

  void
  Merge(Survey other);

  double lowest{ std::numeric_limits<double>::infinity() };
  double highest{ -std::numeric_limits<double>::infinity() };
  double largestGivenSigma{ -1.0 }; // negative without a noise map

  // Each by key. The first two hold patches that are not constant.
  std::vector<Patch>         patches;
  std::vector<PatchSummary>  summaries;
  std::vector<ConstantPatch> constants;
};
} // namespace itk::tnc::detail

#endif
