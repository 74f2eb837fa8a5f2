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
#ifndef itkTNCGroupKernels_h
#define itkTNCGroupKernels_h

#include "detail/itkTNCPixels.h"

namespace itk::tnc::detail
{
/** What the refinement does to a group of blocks. Its arrays share one layout, and their values are in sigmas. */
struct GroupArguments
{
  static constexpr Offset Area = 64; // of a block: 8x8, or 4x4x4
  static constexpr Offset MostMembers = 16;
  static constexpr Offset MostCandidates = 1024;

  /** The search along a row is this long, for whole vectors. */
  static constexpr Offset
  SearchWidth(Offset radius)
  {
    return (2 * radius + 8) / 8 * 8;
  }

  const float *         pilot;
  const float *         removed;  // the data less the pilot
  const float *         likeness; // what blocks are compared by
  float *               sums;     // of the weighted changes to the pilot
  float *               weights;
  std::array<Offset, 3> stride;
  std::array<Offset, 3> radius;    // of the search
  const float *         penalties; // added to each candidate's distance, and infinite beyond the radius

  std::array<float, Area> noisePower; // of each coefficient, where the level is 1
  std::array<float, Area> window;
  std::array<float, Area> acrossRows; // the transform's matrix, for 8 rows of a square or 4 planes of a cube
  std::array<float, Area> backAcrossRows;
  std::array<float, 256>  alongRows; // and, transposed, for the 8 or 16 values of each
  std::array<float, 256>  backAlongRows;

  float meanNoise;      // Multiplies the noise's power in the group's mean,
  float deviationNoise; // and this in the members' deviations from it.
  float keptPilot;      // The share of the pilot's mean that takes the place of what the filter stops.
};

/** Filters the block that starts at this index together with those most like it, and adds their changes to the sums. */
using GroupKernel = void (*)(const GroupArguments &, Offset reference, float level);

/** For the widest vector instructions that this CPU has. */
GroupKernel
SelectGroupKernel(bool cubes);
} // namespace itk::tnc::detail

#endif
