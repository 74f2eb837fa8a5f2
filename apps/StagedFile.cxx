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
#include "StagedFile.h"

#include "Messages.h"
#include "System.h"
#include "formats/Text.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <vector>

namespace itk::tnc::detail
{
namespace
{
struct Folders
{
  std::mutex         mutex;
  std::set<fs::path> paths;
};

/** Never destroyed, because the signals' thread may outlive main. */
Folders &
GetFolders()
{
  static auto * const folders = new Folders;
  return *folders;
}

void
Discard(const fs::path & folder)
{
  // A writer may still be adding its data file.
  std::error_code error;
  for (int attempt = 0; attempt < 3 && fs::exists(folder, error); ++attempt)
  {
    fs::remove_all(folder, error);
  }
}

[[noreturn]] void
Refuse(const fs::path & destination, int error)
{
  throw std::runtime_error("cannot write " + Quote(destination) + ": " + std::generic_category().message(error));
}

std::vector<fs::path>
FilesIn(const fs::path & folder)
{
  return { fs::directory_iterator(folder), fs::directory_iterator() };
}

/** The name with its extension, and one before ".gz", in lower case. */
std::string
LowerExtension(const fs::path & path)
{
  const std::string extension = Lower(path.extension().string());
  return (extension == ".gz" ? LowerExtension(path.stem()) : path.stem().string()) + extension;
}

/** Hidden files, such as those of a file manager, do not count. */
void
RequireEmpty(const fs::path & folder)
{
  for (const fs::path & file : FilesIn(folder))
  {
    if (file.filename().string().front() != '.')
    {
      throw std::runtime_error("cannot write " + Quote(folder) + ": it holds other files, such as " +
                               Quote(file.filename()) + "; name a new or an empty folder");
    }
  }
}
} // namespace

// Several of ITK's writers ignore a failed write. If one failed, then a further block fails in the same way.
void
FlushFolder(const fs::path & folder)
{
  for (const fs::path & file : FilesIn(folder))
  {
    if (fs::is_directory(file))
    {
      FlushFolder(file);
    }
    else if (const std::error_code error = SyncFile(file))
    {
      throw std::system_error(error);
    }
  }
}

void
RequireRoom(const fs::path & path, uint64_t bytes)
{
  if (const std::error_code error = ReserveFile(path, bytes))
  {
    throw std::system_error(error);
  }
}

StagedFile::StagedFile(const fs::path & destination, bool isFolder)
  : m_IsFolder(isFolder)
{
  std::error_code error;
  m_Destination = fs::weakly_canonical(fs::absolute(destination), error);
  m_Destination = m_Destination.has_filename() ? m_Destination : m_Destination.parent_path();
  const fs::file_status status = fs::status(m_Destination, error);
  if (!isFolder && (fs::is_directory(status) || !destination.has_filename()))
  {
    Refuse(destination, EISDIR);
  }
  if (fs::exists(status) && !(isFolder ? fs::is_directory(status) : fs::is_regular_file(status)))
  {
    throw std::runtime_error("cannot write " + Quote(destination) +
                             (isFolder ? ": it is not a folder" : ": it is not a regular file"));
  }
  if (error = CheckWritable(destination); error)
  {
    Refuse(destination, error.value());
  }
  // A folder that is there may be a mount point, or someone's working directory, so it is filled and not replaced.
  if (fs::is_directory(status))
  {
    RequireEmpty(destination);
  }
  std::string folder = (fs::is_directory(status) ? m_Destination : m_Destination.parent_path()) / ".tnc-XXXXXX";
  const std::lock_guard lock(GetFolders().mutex);
  if (error = MakePrivateFolder(folder); error)
  {
    Refuse(destination, error.value());
  }
  GetFolders().paths.insert(folder);
  m_Path = fs::path(folder) / (isFolder ? "series" : LowerExtension(destination));
  if (isFolder)
  {
    fs::create_directory(m_Path, error);
  }
}

StagedFile::~StagedFile()
{
  const std::lock_guard lock(GetFolders().mutex);
  Discard(m_Path.parent_path());
  GetFolders().paths.erase(m_Path.parent_path());
}

void
StagedFile::WatchSignals()
{
  BeforeInterrupt([] {
    GetFolders().mutex.lock();
    std::for_each(GetFolders().paths.begin(), GetFolders().paths.end(), Discard);
  });
}

void
StagedFile::DiscardAllAfterCrash()
{
  // The heap may be locked or broken, so this gets a second and no more.
  EndWithinASecond();
  std::for_each(GetFolders().paths.begin(), GetFolders().paths.end(), Discard);
}

void
StagedFile::Flush() const
{
  try
  {
    FlushFolder(m_Path.parent_path());
  }
  catch (const std::system_error & error)
  {
    Refuse(m_Destination, error.code().value());
  }
}

fs::path
StagedFile::TargetOf(const fs::path & name) const
{
  fs::path target = name == m_Path.filename() ? m_Destination : m_Destination.parent_path() / name;
  // Readers look for an Analyze pair's other half in the same case.
  if (m_Destination.extension() == ".HDR" || m_Destination.extension() == ".IMG")
  {
    target.replace_extension(name.extension() == ".hdr" ? ".HDR" : ".IMG");
  }
  return target;
}

void
StagedFile::Commit() const
{
  const std::lock_guard lock(GetFolders().mutex);
  if (m_IsFolder)
  {
    this->CommitFolder();
    return;
  }
  std::vector<fs::path> files = FilesIn(m_Path.parent_path());
  std::partition(files.begin(), files.end(), [this](const fs::path & file) { return file != m_Path; });
  for (const fs::path & file : files)
  {
    const fs::path  target = this->TargetOf(file.filename());
    std::error_code error;
    if (const fs::file_status old = fs::status(target, error); fs::exists(old))
    {
      fs::permissions(file, old.permissions(), error);
    }
    if (fs::rename(file, target, error); error)
    {
      Refuse(target, error.value());
    }
  }
}

void
StagedFile::CommitFolder() const
{
  std::error_code error;
  if (m_Path.parent_path().parent_path() != m_Destination)
  {
    fs::rename(m_Path, m_Destination, error);
    if (error)
    {
      Refuse(m_Destination, error.value());
    }
    return;
  }
  RequireEmpty(m_Destination);
  const std::vector<fs::path> files = FilesIn(m_Path);
  for (auto file = files.begin(); file != files.end(); ++file)
  {
    if (fs::rename(*file, m_Destination / file->filename(), error); error)
    {
      std::for_each(files.begin(), file, [this](const fs::path & moved) { Discard(m_Destination / moved.filename()); });
      Refuse(m_Destination, error.value());
    }
  }
}
} // namespace itk::tnc::detail
