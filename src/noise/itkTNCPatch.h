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
#ifndef itkTNCPatch_h
#define itkTNCPatch_h

#include "detail/itkTNCPixels.h"

#include <cmath>

namespace itk::tnc::detail
{
/** A square of pixels from a lattice that is fixed to the image. NaN stands for what is missing or outside. */
struct Patch
{
  static constexpr Offset Side = 16;
  static constexpr Offset Area = Side * Side;

  uint64_t                 key;
  Index                    corner;
  double                   givenSigma; // in the user's map, on average
  std::array<double, Area> values;
};

/** What the noise estimate keeps of a quarter of a patch: mostly its cosine transform's power, by bands. */
struct Block
{
  static constexpr Offset Side = Patch::Side / 2;
  static constexpr Offset Area = Side * Side;

  /** Five rings of the coefficients that vary along both axes, and the lowest bends along one. A tilt adds to none. */
  static constexpr unsigned int Rings = 5;
  static constexpr unsigned int Axes = Rings;
  static constexpr unsigned int Bands = Rings + 1;
  using Powers = std::array<float, Bands>;

  static constexpr Powers Coefficients{ 3, 5, 9, 13, 19, 4 };

  double               mean;
  double               unit;    // of the slopes and powers: the largest deviation, or 0 if nothing was measured
  double               plateau; // the value of a constant row or column, or NaN
  double               lowest;
  double               highest;
  Powers               power;
  std::array<float, 2> slope;
  bool                 holdsPlateau; // A thin one is left out of the measurements.
  bool                 isSpike;      // One or two pixels hold most of the variance.
  bool                 lowTie;       // Several pixels share the lowest value, as they do where noise is clipped.
  bool                 highTie;

  bool
  HasTies() const
  {
    return unit > 0 && (lowTie || highTie);
  }
};

/** A patch in a tenth of its memory. */
struct PatchSummary
{
  explicit PatchSummary(const Patch & patch);
  PatchSummary() = default;

  uint64_t             key;
  Index                corner;
  double               givenSigma;
  std::array<Block, 4> blocks; // along the rows first
};
} // namespace itk::tnc::detail

#endif
