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
#ifndef Text_h
#define Text_h

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Words and numbers in headers, in any locale.
namespace itk::tnc::detail
{
std::string
Lower(std::string_view text);

/** Without the white space and NULs at either end. */
std::string
Trim(std::string_view text);

bool
StartsWith(std::string_view text, std::string_view start);

bool
EndsWith(std::string_view text, std::string_view end);

/** The trimmed pieces between separators, empty ones too. */
std::vector<std::string>
Split(std::string_view text, char separator);

/** The pieces between runs of white space. */
std::vector<std::string>
Words(std::string_view text);

std::string
Join(const std::vector<std::string> & pieces, const std::string & separator);

/** Such as "a, b and c". */
std::string
Enumerate(std::vector<std::string> pieces);

/** Empty unless the whole text is one number, which may be NaN or infinite. */
std::optional<double>
ToNumber(std::string_view text);

/** The shortest text that reads back as the same number. */
std::string
ToText(double number);

/** To a few digits, for people. */
std::string
ToShortText(double number, int digits = 4);

/** With a space for each control character, so that it can neither end a line nor steer a terminal. */
std::string
OnOneLine(std::string_view text);
} // namespace itk::tnc::detail

#endif
