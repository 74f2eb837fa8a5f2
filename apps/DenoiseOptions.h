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
#ifndef DenoiseOptions_h
#define DenoiseOptions_h

#include "Axes.h"
#include "detail/itkTNCSettings.h"

namespace itk::tnc::detail
{
class Command;

/** The arguments of tnc-denoise. */
struct DenoiseOptions
{
  explicit DenoiseOptions(Command & command);

  /** Draws the settings that follow from several flags. Throws for values out of range and for files that would replace
   * each other, and warns of flags without effect. */
  void
  Settle(Command & command);

  std::string                input;
  std::string                output;
  std::string                mask;
  std::string                noiseMap;
  std::string                noiseMapOutput;
  std::string                psf;
  std::vector<double>        psfWidths;
  std::string                series;
  std::string                report;
  std::string                history;
  std::string                preview;
  std::optional<AxisLetters> axes;
  std::optional<double>      noData;
  std::optional<Scalar>      outputType;
  std::optional<uint64_t>    maximumMemory; // of the whole process
  Settings                   settings;
};
} // namespace itk::tnc::detail

#endif
