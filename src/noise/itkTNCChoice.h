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
#ifndef itkTNCChoice_h
#define itkTNCChoice_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

namespace itk::tnc::detail
{
/** Throws InvalidParameter unless NoiseSigma has no value, one, one for each channel or one for each part. */
void
ValidateSigmas(const Settings & settings, const Layout & layout);

/** What no pixel has a say in: gamma and tau, and the weights if they are manual. */
Model
PlainModel(const Settings & settings, const Geometry & geometry);

/** The models of one frame's channels, from a survey of each but an alpha channel. */
std::vector<Model>
ChooseModels(const Settings &            settings,
             const Layout &              layout,
             Offset                      frame,
             const std::vector<Survey> & surveys,
             const Team &                team);
} // namespace itk::tnc::detail

#endif
