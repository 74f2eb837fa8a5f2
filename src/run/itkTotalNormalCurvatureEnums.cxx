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
#include "itkTotalNormalCurvatureEnums.h"

#include "detail/itkTNCSettings.h"

#include <cctype>
#include <ostream>

namespace itk
{
namespace tnc::detail
{
std::vector<std::string>
ChoicesOf(TotalNormalCurvatureEnums::Boundary /*kind*/)
{
  return { "neumann", "periodic" };
}

std::vector<std::string>
ChoicesOf(TotalNormalCurvatureEnums::Initialization /*kind*/)
{
  return { "direct", "smoothed" };
}

std::vector<std::string>
ChoicesOf(TotalNormalCurvatureEnums::Measure /*kind*/)
{
  return { "mean", "gaussian", "total-normal" };
}

std::vector<std::string>
ChoicesOf(TotalNormalCurvatureEnums::NoiseModel /*kind*/)
{
  return { "auto", "uniform", "rician" };
}
} // namespace tnc::detail

namespace
{
/** "total-normal" is the enumerator TotalNormal. */
template <typename T>
std::ostream &
Print(std::ostream & out, const char * type, T value)
{
  const auto choices = tnc::detail::ChoicesOf(value);
  if (static_cast<size_t>(value) >= choices.size())
  {
    return out << "INVALID VALUE FOR itk::TotalNormalCurvatureEnums::" << type;
  }
  out << "itk::TotalNormalCurvatureEnums::" << type << "::";
  char previous = '-';
  for (const char letter : choices[static_cast<size_t>(value)])
  {
    if (letter != '-')
    {
      out << (previous == '-' ? static_cast<char>(std::toupper(letter)) : letter);
    }
    previous = letter;
  }
  return out;
}
} // namespace

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Boundary value)
{
  return Print(out, "Boundary", value);
}

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Initialization value)
{
  return Print(out, "Initialization", value);
}

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Measure value)
{
  return Print(out, "Measure", value);
}

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::NoiseModel value)
{
  return Print(out, "NoiseModel", value);
}
} // namespace itk
