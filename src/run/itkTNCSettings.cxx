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
#include "detail/itkTNCSettings.h"

#include <cctype>
#include <cmath>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
template <typename T>
void
Check(const char * parameter, const T & value, const Range & range)
{
  std::ostringstream text;
  if constexpr (std::is_enum_v<T>)
  {
    const auto choices = ChoicesOf(value);
    for (const std::string & choice : choices)
    {
      text << (choice == choices.front() ? "" : " or ") << static_cast<char>(std::toupper(choice[0])) << &choice[1];
    }
    Require(static_cast<size_t>(value) < choices.size(), parameter, text.str().c_str(), static_cast<double>(value));
  }
  else
  {
    if (range.highest < Range::Largest)
    {
      text << "between " << range.lowest << " and " << range.highest;
    }
    else if (range.excludesLowest)
    {
      text << (std::is_integral_v<T> ? "" : "a finite number ") << "greater than " << range.lowest;
    }
    else
    {
      text << (std::is_integral_v<T> ? "" : "a finite number of ") << "at least " << range.lowest;
    }
    const auto number = static_cast<double>(value);
    const bool above = range.excludesLowest ? number > range.lowest : number >= range.lowest;
    Require(above && number <= range.highest, parameter, text.str().c_str(), number);
  }
}

template <typename T>
void
Check(const char * parameter, const std::optional<T> & value, const Range & range)
{
  if (value)
  {
    Check(parameter, *value, range);
  }
}

void
Check(const char * parameter, const std::vector<double> & values, const Range & range)
{
  for (const double value : values)
  {
    Check(parameter, value, range);
  }
}

template <typename T>
void
Print(std::ostream & out, const T & value)
{
  out << value;
}

void
Print(std::ostream & out, bool value)
{
  out << (value ? "On" : "Off");
}

template <typename T>
void
Print(std::ostream & out, const std::optional<T> & value)
{
  value ? out << *value : out << "(not set)";
}

void
Print(std::ostream & out, const std::vector<double> & values)
{
  for (size_t i = 0; i < values.size(); ++i)
  {
    out << (i > 0 ? ", " : "") << values[i];
  }
  out << (values.empty() ? "(not set)" : "");
}
} // namespace

void
Require(bool inRange, const char * parameter, const char * range, double value)
{
  if (!inRange)
  {
    std::ostringstream complaint;
    complaint << "must be " << range << ", but is " << value;
    throw InvalidParameter(parameter, complaint.str());
  }
}

void
RequireSpacing(double spacing)
{
  Require(std::isfinite(spacing) && spacing != 0, "Spacing", "finite and not 0", spacing);
}

void
Validate(const Settings & settings)
{
  // The command takes the splitting loop's flags with either solver.
  Settings all = settings;
  all.method = Method::Splitting;
  ForEachParameter(all, [](const char * name, const auto & value, const Range & range) { Check(name, value, range); });
  if (settings.Deblurs() && settings.Refine)
  {
    throw InvalidParameter("Refine", "is for denoising, and cannot follow a deconvolution");
  }
  if (settings.Deblurs() && settings.IsRician())
  {
    throw InvalidParameter("NoiseModel", "cannot be rician in a deconvolution: remove the bias by denoising first");
  }
}

std::vector<std::string>
DescribeParameters(const Settings & settings)
{
  std::vector<std::string> lines;
  ForEachParameter(settings, [&](const char * name, const auto & value, const Range &) {
    std::ostringstream line;
    Print(line << name << ": ", value);
    lines.push_back(line.str());
  });
  return lines;
}
} // namespace itk::tnc::detail
