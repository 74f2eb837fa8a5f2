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
#ifndef StagedFile_h
#define StagedFile_h

#include <filesystem>
#include <string>

namespace itk::tnc::detail
{
namespace fs = std::filesystem;

/** Throws, naming the cause, if what was written within the folder has not reached the disk. */
void
FlushFolder(const fs::path & folder);

/** Makes a file of this size, or throws. */
void
RequireRoom(const fs::path & path, uint64_t bytes);

/** A file or a folder that appears whole or not at all. It is written in a hidden folder beside its place, with any
 * data file that its format adds, and then renamed. The folder goes when this object does, or when a signal ends the
 * command. */
class StagedFile
{
public:
  /** Throws if the destination cannot be written. A folder must be new or empty. */
  explicit StagedFile(const fs::path & destination, bool isFolder = false);
  StagedFile(const StagedFile &) = delete;
  ~StagedFile();

  /** Must come before any other thread starts. */
  static void
  WatchSignals();

  static void
  DiscardAllAfterCrash();

  /** Where to write. Its extension is in lower case, the only one that all ITK's formats know. */
  const fs::path &
  Path() const
  {
    return m_Path;
  }

  /** Where Commit will put the file of this name beside Path. */
  fs::path
  TargetOf(const fs::path & name) const;

  /** Throws, naming the cause, if what was written has not reached the disk. */
  void
  Flush() const;

  void
  Commit() const;

private:
  void
  CommitFolder() const;

  fs::path m_Destination;
  fs::path m_Path;
  bool     m_IsFolder;
};
} // namespace itk::tnc::detail

#endif
