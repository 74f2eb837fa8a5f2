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
#ifndef itkTNCModel_h
#define itkTNCModel_h

#include "detail/itkTNCExecutor.h"
#include "detail/itkTNCPixels.h"
#include "detail/itkTNCSettings.h"

#include <vector>

namespace itk::tnc::detail
{
/** How a part's noise varies: sigma at a pixel is the part's own times a factor for the brightness around the pixel
 * and a factor for its position. An empty factor is 1. */
struct NoiseVariation
{
  std::vector<double>   brightness;   // rising values of the image
  std::vector<double>   byBrightness; // the squared factor at each, which is linear in between and level beyond
  std::array<Offset, 3> cells{ 1, 1, 1 };
  std::array<Offset, 3> cellSize{ 1, 1, 1 };
  std::vector<float>    byPosition;       // the factor in the middle of each cell, x first
  bool                  isGiven{ false }; // The user's map takes the place of both factors.

  bool
  IsEven() const
  {
    return !isGiven && brightness.empty() && byPosition.empty();
  }
};

/** The noise's power within a slice, over its variance, at five frequencies. It is 1 throughout for white noise. */
struct NoisePower
{
  std::array<float, 5> rings{ 1, 1, 1, 1, 1 };

  /** For a frequency of 1 at a period of two pixels. */
  double
  At(double frequency) const;
};

/** How the refinement treats a part. GroupArguments explains the last three. */
struct RefinementWeights
{
  float share{ 1 }; // of its change that is taken. A faint, smooth image is best left as the solver gives it.
  float meanNoise{ 1 };
  float deviationNoise{ 1 };
  float keptPilot{ 0 };
};

/** A value that fills whole areas, and the least number of pixels in an area that noise would not make by chance. */
struct Background
{
  double value;
  Offset area;
};

/** The numbers that one part of an image is filtered with. A part is one channel of one volume, or of one slice in
 * slicewise mode; parts are counted by channel first, then by slice and by time. */
struct Model
{
  double noiseSigma{ 0.0 };
  double alpha{ 0.0 };
  double beta{ 0.0 };
  double gamma{ manual::Gamma };
  double intensityScale{ 1.0 };
  double tau{ manual::Tau };
  double offset{ 0.0 }; // A typical value. Subtracting it saves the solvers' precision for the differences.

  double width{ 1.0 };        // The length, in pixels, at which the solvers work. Faint, smooth images need a long one.
  double startingEdge{ 0.0 }; // The start is a blur that keeps larger differences than this, in intensity scales.
  double brightnessVariance{ 2.0 }; // of the blur that gives the brightness around a pixel
  double brightnessPower{ 1.0 };    // The weights follow the noise's factor for the brightness to this power.
  double trend{ 0.0 };              // The share of the local trend that slopes are measured from.
  bool   followsNoise{ false };     // The weights vary from pixel to pixel.
  double lowest{ -std::numeric_limits<double>::infinity() }; // The result stays between these.
  double highest{ std::numeric_limits<double>::infinity() };

  std::array<double, 2> penalties{};       // of a deconvolution's slopes and bends, over gamma
  double                gain{ 1.0 };       // multiplies the result
  double                photon{ 0.0 };     // the height that one would have, if the noise were theirs
  bool                  isMended{ false }; // Its holes are filled, or its spikes removed.
  RefinementWeights     refinement{};

  NoiseVariation          variation{};
  NoisePower              spectrum{};
  std::vector<Background> backgrounds{};

  // Where channels are filtered jointly, the weights are those of a blend of them, whose noise is noiseSigma too.
  std::vector<double> mix{};   // each channel's share in the blend
  std::vector<double> unmix{}; // the share of the blend's change that goes to each channel

  // What the user should hear of.
  bool isCautious{ false }; // Detail could not be told from noise.
  bool isDim{ false };      // The values differ so little that whole numbers cannot hold the result.

  // The image that the model was chosen for, of which the one at hand may be a block that starts at `origin`.
  Index imageSize{ 1, 1, 1, 1 };
  Index origin{};

  bool
  ChangesNothing() const
  {
    return alpha == 0 && beta == 0 && penalties[0] == 0;
  }

  bool
  IsJoint() const
  {
    return !mix.empty();
  }
};

/** The three terms, each with its weight. */
struct Energy
{
  double curvature{ 0.0 };
  double totalVariation{ 0.0 };
  double fidelity{ 0.0 };

  double
  Total() const
  {
    return curvature + totalVariation + fidelity;
  }
};

/** Surveys the whole image, reading about `pixelsAtOnce` at a time, and gives each part its model. */
std::vector<Model>
ChooseModels(const Settings & settings,
             const Layout &   layout,
             Source &         source,
             Offset           pixelsAtOnce,
             Executor &       executor);

/** The most that ChooseModels takes, besides the pixels that it reads. */
double
SurveyMemory(const Settings & settings, const Layout & layout);

/** One line on what a user would not expect of the result, or nothing. */
std::string
NoticeOf(const Settings & settings, const Layout & layout, const std::vector<Model> & models, Scalar output);
} // namespace itk::tnc::detail

#endif
