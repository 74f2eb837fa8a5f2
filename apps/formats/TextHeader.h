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
#ifndef TextHeader_h
#define TextHeader_h

#include "formats/Bytes.h"
#include "formats/Header.h"

// What the headers of NRRD and MetaImage share. People write them by hand.
namespace itk::tnc::detail
{
/** Reads a file's lines, without a byte-order mark and whatever their ends. */
class LineReader
{
public:
  explicit LineReader(const fs::path & path, uint64_t start = 0);

  /** Nothing at the file's end. */
  std::optional<std::string>
  Next();

  /** Where the next line starts. */
  uint64_t
  Position() const
  {
    return m_Position;
  }

private:
  ByteReader m_File;
  uint64_t   m_Position;
};

/** The lines of a header in their order, found by a name whose case and spaces do not matter. */
class TextHeader
{
public:
  explicit TextHeader(std::string separator)
    : m_Separator(std::move(separator))
  {}

  /** Throws if the name is there already with another value. */
  void
  Add(const std::string & name, const std::string & value);

  /** A line that is only passed on. */
  void
  AddVerbatim(const std::string & line);

  /** Replaces a value, or adds a line. */
  void
  Set(const std::string & name, const std::string & value);

  void
  Erase(std::initializer_list<const char *> names);

  /** The first of these names that is there, or the last one. */
  std::string
  FirstOf(std::initializer_list<const char *> names) const;

  bool
  Has(const std::string & name) const;

  /** Empty if the line is missing. */
  std::string
  Text(const std::string & name) const;

  /** Empty if the line is missing. Throws for too few. A decimal comma is understood, and mended in the line. */
  std::vector<double>
  Numbers(const std::string & name, size_t count);

  /** Whole numbers. Throws if the line is missing. */
  std::vector<Offset>
  Integers(const std::string & name, size_t count, Offset least) const;

  [[noreturn]] void
  Refuse(const std::string & name, const std::string & expected) const;

  /** All lines, each with its end. */
  std::string
  Print() const;

private:
  struct Field
  {
    std::string key;
    std::string name;
    std::string value;
  };

  size_t
  Find(const std::string & name) const;

  std::string        m_Separator;
  std::vector<Field> m_Fields;
};

std::string
JoinNumbers(const std::vector<double> & numbers, const std::string & separator = " ");

/** The names that a pattern such as "slice%03d.raw" gives, from `first` to `last`. */
std::vector<std::string>
NumberedNames(const std::string & pattern, double first, double last, double step);

/** The name of a header's data file, free of what readers take for a pattern, a list or the line's end. */
std::string
DataFileName(const fs::path & header, const std::string & extension);
} // namespace itk::tnc::detail

#endif
