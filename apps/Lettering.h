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
#ifndef Lettering_h
#define Lettering_h

#include <functional>
#include <string>

// A small font of dots, for the preview's labels.
namespace itk::tnc::detail
{
constexpr int LetterWidth = 6; // with the gap
constexpr int LetterHeight = 7;

/** Calls dot(x, y) for each dot of the text, from its top left corner on. Letters that the font lacks are blank. */
void
ForEachDot(const std::string & text, const std::function<void(int, int)> & dot);
} // namespace itk::tnc::detail

#endif
