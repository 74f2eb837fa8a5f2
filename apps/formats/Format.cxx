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
#include "formats/Format.h"

#include "formats/Text.h"

namespace itk::tnc::detail
{
namespace
{
/** Those with a signature come before those that go by the name. Some DICOM files start with a TIFF header. */
const std::vector<Format> &
Formats()
{
  static const std::vector<Format> formats{ DicomFormat(), TiffFormat(),  PngFormat(),  JpegFormat(),
                                            NrrdFormat(),  NiftiFormat(), MincFormat(), MetaImageFormat(),
                                            MghFormat(),   MrcFormat(),   ItkFormat() };
  return formats;
}

bool
IsNamedFor(const Format & format, const std::string & name)
{
  return std::any_of(format.extensions.begin(), format.extensions.end(), [lower = Lower(name)](auto & extension) {
    return EndsWith(lower, extension);
  });
}
} // namespace

const Format &
FormatOf(const fs::path & path)
{
  const std::string start = ByteReader(path, ByteReader::PackingOf(path)).Peek(0, 1024);
  const auto claims = [&](const Format & format) { return format.claims(start, IsNamedFor(format, path.string())); };
  // A data file without a header may start with anything, so the name's format is asked first.
  const std::string name = path.string();
  const Format &    named = FormatFor(name);
  return &named != &Formats().back() && claims(named) ? named
                                                      : *std::find_if(Formats().begin(), Formats().end(), claims);
}

const Format &
FormatFor(const std::string & name)
{
  return *std::find_if(Formats().begin(), Formats().end() - 1, [&](auto & format) { return IsNamedFor(format, name); });
}

std::unique_ptr<Container>
OpenFile(const Format & format, const fs::path & path, const Request & request)
{
  auto container = format.open(path, request);
  for (const Header & header : container->images)
  {
    header.Check();
  }
  container->files.push_back(path);
  return container;
}

void
ThrowCannotHold(const Header & header, const std::string & wayOut)
{
  throw std::runtime_error("the format cannot hold an image of " + header.Describe() + "; " + wayOut);
}
} // namespace itk::tnc::detail
