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
#include "detail/itkTNCRun.h"

namespace itk::tnc::detail
{
std::string
NoticeOf(const Settings & settings, const Layout & layout, const std::vector<Model> & models, Scalar output)
{
  if (!settings.HasAutomaticWeights() || settings.Strength == 0)
  {
    return {};
  }
  size_t parts = 0;
  size_t clean = 0;
  size_t cautious = 0;
  size_t dim = 0;
  for (size_t i = 0; i < models.size(); ++i)
  {
    if (!layout.lastChannelIsAlpha || (i + 1) % layout.channels != 0)
    {
      const bool estimated = settings.NoiseSigma.empty() && !models[i].variation.isGiven;
      ++parts;
      clean += estimated && models[i].noiseSigma == 0;
      cautious += estimated && models[i].isCautious;
      dim += IsInteger(output) && models[i].isDim;
    }
  }
  std::string notice;
  const auto  add = [&](size_t count, const char * finding, const char * consequence) {
    if (count > 0)
    {
      const auto where =
        count < parts ? " in " + std::to_string(count) + " of " + std::to_string(parts) + " parts" : "";
      notice += (notice.empty() ? "" : "; ") + (finding + where) + consequence;
    }
  };
  add(clean,
      "no noise was found",
      settings.Mends() ? ", so nothing was smoothed (a given sigma sets a level)"
                       : ", so the input was copied (a given sigma sets a level)");
  add(cautious, "fine detail cannot be told from noise", ", so it was smoothed little (a given sigma sets a level)");
  add(dim, "the counts are so low", " that rounding to whole numbers erases much of the result (use float output)");
  return notice;
}

std::string
NoticeOf(const Outcome & outcome, const std::string & notice)
{
  const std::string cut =
    "a hole is wider than the tiles' halo, so its fill may show seams or gaps (allow more memory, or larger pieces)";
  return outcome.hasCutHoles && notice.find(cut) == std::string::npos ? notice + (notice.empty() ? "" : "; ") + cut
                                                                      : notice;
}
} // namespace itk::tnc::detail
