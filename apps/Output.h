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
#ifndef Output_h
#define Output_h

#include "Arrangement.h"
#include "Input.h"
#include "StagedFile.h"

namespace itk::tnc::detail
{
/** A file or a folder of images that will appear whole or not at all. */
class Output
{
public:
  /** A copy of `source` with these images if it is of that kind, or else a new file. Throws if the file cannot be
   * written, or if its format cannot hold them. */
  Output(const std::string & path, std::vector<Header> images, const Input * source = nullptr);

  const std::string &
  Path() const
  {
    return m_Path;
  }

  const Header &
  GetHeader(size_t image) const
  {
    return m_Images[image];
  }

  /** What it cannot keep, and what it changes. */
  const std::vector<std::string> &
  Warnings() const
  {
    return m_Plan.warnings;
  }

  /** The files that it will replace or create. */
  std::vector<fs::path>
  Targets() const;

  /** What Finish takes. */
  size_t
  BufferBytes() const
  {
    return m_Plan.bufferBytes;
  }

  /** Takes a contiguous view of the header's type. Formats write in their own order, so parts wait on the disk. */
  void
  Write(size_t image, const View & view);

  /** Makes sure that all is on the disk. */
  void
  Finish();

  void
  Commit() const
  {
    m_File.Commit();
  }

private:
  void
  WriteFile(const std::vector<Arrangement::Rows> & rows);

  /** In the file of parts, each channel of each image is one run. */
  uint64_t
  PlaceOf(size_t image, const Line & row) const;

  std::string           m_Path;
  std::vector<Header>   m_Images;
  std::vector<Layout>   m_Layouts;
  std::vector<uint64_t> m_Starts{ 0 };
  StagedFile            m_File;
  Plan                  m_Plan;
  fs::path              m_PartsPath;
  std::ofstream         m_Parts;
};

/** Throws if an output would replace a file that an input needs, or that another output writes. Only `main` may
 * replace an input, and only one that it was named as. */
void
RequireDistinctFiles(const std::vector<const Input *> & inputs,
                     const Output &                     main,
                     const std::vector<fs::path> &      others);
} // namespace itk::tnc::detail

#endif
