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
#ifndef Format_h
#define Format_h

#include "formats/Bytes.h"
#include "formats/Header.h"

#include <functional>

// The one interface of all file formats. To a format, an image is a run of values in the order in which it stores
// them. Boxes, tiles and other orders are its callers' business, and so is putting the file's name before an error.
namespace itk::tnc::detail
{
/** Gives `count` values of an image's type, from the one numbered `first` on. */
using Values = std::function<void(Offset first, Offset count, void * into)>;

struct Destination
{
  fs::path    path; // Where to write. The extension is in lower case.
  std::string name; // What the file will be called.
  bool        isFolder{ false };
};

/** A file that a format has agreed to write. Whatever it cannot hold has been refused by then. */
struct Plan
{
  std::vector<Header> images; // as they will be stored, without what the format loses
  std::function<void(const std::vector<Values> & values)> write;
  std::vector<std::string>                                companions{}; // other files that appear beside it
  std::vector<std::string>                                warnings{};
  size_t bufferBytes{ 0 };     // what writing takes, if that grows with the image
  bool   marksValues{ false }; // A new file can say which value is no data, and that zero is white.
  bool   readsBack{ false };   // The writer may fail in silence, so the file must be opened once it is written.
};

/** An open file or folder, which is known to be whole. */
class Container
{
public:
  virtual ~Container() = default;

  virtual void
  Read(size_t image, Offset first, Offset count, void * into) = 0;

  /** Lets go of what Read holds. */
  virtual void
  Release()
  {}

  /** A copy of this container with new pixels, or nothing if only a new file can hold them. The results are stored in
   * the order of `images`. The plan may need this object. */
  virtual std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & destination) = 0;

  std::vector<Header>      images; // the main one first
  std::vector<fs::path>    files;  // all that it needs
  std::vector<std::string> warnings;
  size_t                   bufferBytes{ 0 };   // what Read holds, if that grows with the image
  bool                     readsParts{ true }; // If not, reading less than all of an image holds all of it.
};

struct Request
{
  std::string series;           // picks one of several
  bool        converts{ true }; // No copy will be made. So give one image, in colours that other formats understand.
};

struct Format
{
  std::string              name;
  std::vector<std::string> extensions;

  /** Whether the file is its own, given the first kilobyte after any gzip, and whether the extension fits. */
  bool (*claims)(std::string_view start, bool named);

  std::unique_ptr<Container> (*open)(const fs::path & path, const Request & request);

  /** Plans a new file, for an image from anywhere. */
  Plan (*create)(const Header & header, const Destination & destination);
};

inline bool
ClaimsByName(std::string_view, bool named)
{
  return named;
}

template <typename TContainer>
std::unique_ptr<Container>
OpenAs(const fs::path & path, const Request &)
{
  return std::make_unique<TContainer>(path);
}

/** The format of a file's content. The last resort is ItkFormat. */
const Format &
FormatOf(const fs::path & path);

/** The format of a name's extension. The last resort is ItkFormat. */
const Format &
FormatFor(const std::string & name);

/** Has its headers checked. */
std::unique_ptr<Container>
OpenFile(const Format & format, const fs::path & path, const Request & request);

[[noreturn]] void
ThrowCannotHold(const Header & header, const std::string & wayOut = ".nrrd and .mha hold any image");

Format
DicomFormat();
Format
ItkFormat();
Format
JpegFormat();
Format
MetaImageFormat();
Format
MghFormat();
Format
MincFormat();
Format
MrcFormat();
Format
NiftiFormat();
Format
NrrdFormat();
Format
PngFormat();
Format
TiffFormat();
} // namespace itk::tnc::detail

#endif
