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
#include "formats/Text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>

namespace itk::tnc::detail
{
namespace
{
constexpr std::string_view Blanks(" \t\r\n\0", 5);

/** How many bytes the UTF-8 character at the start has, or 1 if there is none. */
size_t
CharacterLength(std::string_view text)
{
  const auto   lead = static_cast<unsigned char>(text.front());
  const size_t length = 1 + (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0);
  const auto   continues = [](unsigned char c) { return (c & 0xc0U) == 0x80; };
  return length <= text.size() && std::all_of(text.begin() + 1, text.begin() + length, continues) ? length : 1;
}
} // namespace

std::string
Lower(std::string_view text)
{
  std::string lower(text);
  for (char & c : lower)
  {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

std::string
Trim(std::string_view text)
{
  text.remove_prefix(std::min(text.find_first_not_of(Blanks), text.size()));
  return std::string(text.substr(0, text.find_last_not_of(Blanks) + 1));
}

bool
StartsWith(std::string_view text, std::string_view start)
{
  return text.substr(0, start.size()) == start;
}

bool
EndsWith(std::string_view text, std::string_view end)
{
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

std::vector<std::string>
Split(std::string_view text, char separator)
{
  std::vector<std::string> pieces;
  for (size_t at = 0; !text.empty() && at <= text.size();)
  {
    const size_t end = std::min(text.find(separator, at), text.size());
    pieces.push_back(Trim(text.substr(at, end - at)));
    at = end + 1;
  }
  return pieces;
}

std::vector<std::string>
Words(std::string_view text)
{
  std::vector<std::string> words;
  for (size_t at = text.find_first_not_of(Blanks); at != std::string_view::npos;)
  {
    const size_t end = text.find_first_of(Blanks, at);
    words.emplace_back(text.substr(at, end - at));
    at = text.find_first_not_of(Blanks, end);
  }
  return words;
}

std::string
Join(const std::vector<std::string> & pieces, const std::string & separator)
{
  std::string text;
  for (size_t i = 0; i < pieces.size(); ++i)
  {
    text.append(i ? separator : "").append(pieces[i]);
  }
  return text;
}

std::string
Enumerate(std::vector<std::string> pieces)
{
  if (pieces.size() < 2)
  {
    return Join(pieces, "");
  }
  const std::string last = pieces.back();
  pieces.pop_back();
  return Join(pieces, ", ") + " and " + last;
}

std::optional<double>
ToNumber(std::string_view text)
{
  // The commands never leave the C locale.
  const std::string word = Trim(text);
  char *            end = nullptr;
  const double      number = std::strtod(word.c_str(), &end);
  return !word.empty() && end == word.c_str() + word.size() ? std::optional(number) : std::nullopt;
}

std::string
ToText(double number)
{
  std::array<char, 32> text{};
  // Adding zero drops the sign of a negative zero.
  return { text.data(),
           std::to_chars(text.data(), text.data() + text.size(), number + 0.0, std::chars_format::general).ptr };
}

std::string
ToShortText(double number, int digits)
{
  std::array<char, 32> text{};
  return {
    text.data(),
    std::to_chars(text.data(), text.data() + text.size(), number + 0.0, std::chars_format::general, digits).ptr
  };
}

std::string
OnOneLine(std::string_view text)
{
  std::string line;
  while (!text.empty())
  {
    const std::string_view character = text.substr(0, CharacterLength(text));
    const auto             last = static_cast<unsigned char>(character.back());
    // The second range of controls may come as single bytes or as UTF-8.
    const bool isControl =
      (character.size() == 1 || character.front() == '\xc2') && (last < ' ' || (last >= 0x7f && last < 0xa0));
    line += isControl ? " " : character;
    text.remove_prefix(character.size());
  }
  return line;
}
} // namespace itk::tnc::detail
