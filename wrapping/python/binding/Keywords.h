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
#ifndef Keywords_h
#define Keywords_h

#include "detail/itkTNCCurvature.h"
#include "detail/itkTNCSettings.h"

#include <pybind11/pybind11.h>

namespace itk::tnc::detail
{
/** A setter's name as ITK's Python spells it in a keyword: NoiseSigma becomes noise_sigma. */
std::string
KeywordOf(const std::string & parameter);

/** Settings with the one thing that an ITK filter inherits. */
template <typename TSettings>
struct Keywords
{
  TSettings    settings;
  unsigned int workers;
};

Method
MethodNamed(const std::string & name);

/** A value of None keeps the default. An unknown keyword, or a value of the wrong type, is a TypeError. */
Keywords<Settings>
ReadKeywords(Method method, const pybind11::dict & keywords);

/** The tests hold the functions' signatures to these. */
pybind11::dict
DefaultKeywords(const std::string & method);

Keywords<CurvatureSettings>
ReadCurvatureKeywords(const pybind11::dict & keywords);
} // namespace itk::tnc::detail

#endif
