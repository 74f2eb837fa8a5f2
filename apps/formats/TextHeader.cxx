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
#include "formats/TextHeader.h"

#include "Messages.h"
#include "formats/Text.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr size_t LongestLine = 1U << 24U;
constexpr size_t MostFields = 20000;
constexpr double MostFiles = 1e5;

std::string
KeyOf(const std::string & name)
{
  return Join(Words(Lower(name)), "");
}
} // namespace

LineReader::LineReader(const fs::path & path, uint64_t start)
  : m_File(path)
  , m_Position(start)
{
  const std::string mark = start == 0 ? m_File.Peek(0, 3) : "";
  m_Position += mark == "\xef\xbb\xbf" ? 3 : 0;
}

std::optional<std::string>
LineReader::Next()
{
  std::string line;
  for (bool ended = false; !ended;)
  {
    const std::string piece = m_File.Peek(m_Position, 256);
    if (piece.empty() && line.empty())
    {
      return std::nullopt;
    }
    const size_t end = std::min(piece.find_first_of("\r\n"), piece.size());
    line.append(piece, 0, end);
    m_Position += end;
    ended = end < piece.size() || piece.empty();
    if (line.size() > LongestLine)
    {
      ThrowTruncated("a line of its header does not end");
    }
  }
  const std::string end = m_File.Peek(m_Position, 2);
  m_Position += end == "\r\n" ? 2 : !end.empty();
  return line;
}

size_t
TextHeader::Find(const std::string & name) const
{
  return std::find_if(
           m_Fields.begin(), m_Fields.end(), [key = KeyOf(name)](auto & field) { return field.key == key; }) -
         m_Fields.begin();
}

void
TextHeader::Add(const std::string & name, const std::string & value)
{
  if (this->Has(name) && this->Text(name) != value)
  {
    throw std::runtime_error("its header gives " + Quote(name) + " twice, with different values; remove one");
  }
  if (m_Fields.size() > MostFields)
  {
    ThrowTruncated("its header does not end");
  }
  this->Set(name, value);
}

void
TextHeader::AddVerbatim(const std::string & line)
{
  if (m_Fields.size() > 10 * MostFields)
  {
    ThrowTruncated("its header does not end");
  }
  m_Fields.push_back({ " ", "", line });
}

void
TextHeader::Set(const std::string & name, const std::string & value)
{
  if (!this->Has(name))
  {
    m_Fields.push_back({ KeyOf(name), name, "" });
  }
  m_Fields[this->Find(name)].value = value;
}

void
TextHeader::Erase(std::initializer_list<const char *> names)
{
  for (const char * name : names)
  {
    if (this->Has(name))
    {
      m_Fields.erase(m_Fields.begin() + static_cast<Offset>(this->Find(name)));
    }
  }
}

std::string
TextHeader::FirstOf(std::initializer_list<const char *> names) const
{
  return *std::find_if(names.begin(), names.end() - 1, [this](const char * name) { return this->Has(name); });
}

bool
TextHeader::Has(const std::string & name) const
{
  return this->Find(name) < m_Fields.size();
}

std::string
TextHeader::Text(const std::string & name) const
{
  return this->Has(name) ? m_Fields[this->Find(name)].value : "";
}

std::vector<double>
TextHeader::Numbers(const std::string & name, size_t count)
{
  if (!this->Has(name))
  {
    return {};
  }
  std::string text = this->Text(name);
  std::replace(text.begin(), text.end(), ',', '.');
  const std::vector<std::string> words = Words(text);
  // In "1, 2" the comma parts two numbers, and "1,000" may be a thousand.
  const auto isDoubtful = [](const std::string & word) {
    const size_t comma = word.find(',');
    return comma != std::string::npos && (comma == 0 || comma + 1 == word.size() ||
                                          (comma + 4 == word.size() && std::strtod(word.c_str(), nullptr) != 0));
  };
  const std::vector<std::string> typed = Words(this->Text(name));
  std::vector<double>            numbers;
  for (size_t i = 0; i < count; ++i)
  {
    const auto number = i < words.size() && !isDoubtful(typed[i]) ? ToNumber(words[i]) : std::nullopt;
    if (!number)
    {
      this->Refuse(name, std::to_string(count) + " numbers such as 1.5, with spaces between them and no commas");
    }
    numbers.push_back(*number);
  }
  this->Set(name, text);
  return numbers;
}

std::vector<Offset>
TextHeader::Integers(const std::string & name, size_t count, Offset least) const
{
  const std::vector<std::string> words = Words(this->Text(name));
  std::vector<Offset>            integers;
  for (size_t i = 0; i < count; ++i)
  {
    const double number = ToNumber(i < words.size() ? words[i] : "").value_or(NAN);
    if (!(number >= static_cast<double>(least) && number < 0x1p62) || number != std::floor(number))
    {
      this->Refuse(name,
                   (count == 1 ? "a whole number" : std::to_string(count) + " whole numbers") + " from " +
                     std::to_string(least) + " up");
    }
    integers.push_back(static_cast<Offset>(number));
  }
  return integers;
}

void
TextHeader::Refuse(const std::string & name, const std::string & expected) const
{
  if (!this->Has(name))
  {
    throw std::runtime_error("it is truncated, damaged or unsupported: its header lacks " + Quote(name));
  }
  throw std::runtime_error("its header's " + Quote(name) + " must be " + expected + ", but is " +
                           Quote(this->Text(name).substr(0, 200)));
}

std::string
TextHeader::Print() const
{
  std::string text;
  for (const Field & field : m_Fields)
  {
    text.append(field.name).append(field.name.empty() ? "" : m_Separator).append(field.value) += '\n';
  }
  return text;
}

std::string
JoinNumbers(const std::vector<double> & numbers, const std::string & separator)
{
  std::vector<std::string> words(numbers.size());
  std::transform(numbers.begin(), numbers.end(), words.begin(), ToText);
  return Join(words, separator);
}

std::vector<std::string>
NumberedNames(const std::string & pattern, double first, double last, double step)
{
  // The pattern is the file's, so it must never reach printf.
  const size_t mark = pattern.find('%');
  const size_t end = pattern.find_first_not_of("0123456789", mark + 1);
  const double count = std::floor((last - first) / step) + 1;
  if (mark == std::string::npos || end == std::string::npos || end - mark > 3 ||
      (pattern[end] != 'd' && pattern[end] != 'i' && pattern[end] != 'u') ||
      !(count >= 1 && count <= MostFiles && std::abs(first) + std::abs(last) < 1e9))
  {
    throw std::runtime_error("its data files are not numbered as in 'slice%03d.raw 1 20 1', but " + Quote(pattern));
  }
  const auto               width = static_cast<size_t>(ToNumber(pattern.substr(mark + 1, end - mark - 1)).value_or(0));
  std::vector<std::string> names(static_cast<size_t>(count));
  for (size_t i = 0; i < names.size(); ++i)
  {
    std::string digits = std::to_string(std::lround(first + (i ? static_cast<double>(i) * step : 0)));
    digits.insert(0, width - std::min(width, digits.size()), pattern[mark + 1] == '0' ? '0' : ' ');
    names[i] = pattern.substr(0, mark) + digits + pattern.substr(end + 1);
  }
  return names;
}

std::string
DataFileName(const fs::path & header, const std::string & extension)
{
  std::string name = Trim(OnOneLine(header.stem().string())) + extension;
  std::replace(name.begin(), name.end(), '%', '_');
  return StartsWith(name, "LIST") ? '_' + name : name;
}
} // namespace itk::tnc::detail
