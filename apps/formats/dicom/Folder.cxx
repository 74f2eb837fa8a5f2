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
#include "formats/dicom/Folder.h"

#include "Messages.h"
#include "formats/Text.h"
#include "formats/dicom/Instance.h"

#include <set>

namespace itk::tnc::detail
{
namespace
{
using Series = std::map<std::string, std::vector<DicomInstance>>;

/** Hidden files and folders are those of an operating system, or an unfinished output. */
std::set<fs::path>
FilesIn(const fs::path & folder)
{
  std::set<fs::path> files;
  for (auto entry = fs::recursive_directory_iterator(folder); entry != fs::recursive_directory_iterator(); ++entry)
  {
    const std::string name = entry->path().filename().string();
    if (name.front() == '.' || name == "__MACOSX")
    {
      entry.disable_recursion_pending();
    }
    else if (std::error_code error;
             entry->is_regular_file(error) || (entry->is_symlink(error) && !entry->exists(error)))
    {
      files.insert(entry->path());
    }
  }
  return files;
}

/** A damaged slice must stop the command, or the volume would lack it in silence. */
void
AddFile(const fs::path & path, Series & all)
{
  CallFormatLibrary("cannot read " + Quote(path.string()), [&] {
    const bool        isPacked = EndsWith(Lower(path.string()), ".dcm.gz");
    const std::string start = ByteReader(path, isPacked ? ByteReader::PackingOf(path) : Packing::None).Peek(0, 132);
    const std::string extension = Lower(path.extension().string());
    const bool marked = extension == ".dcm" || extension == ".ima" || (start.size() == 132 && EndsWith(start, "DICM"));
    try
    {
      if (marked || DicomOutline::Claims(start))
      {
        DicomInstance file(path);
        if (file.isImage)
        {
          all[file.series].push_back(std::move(file));
        }
      }
    }
    catch (const std::runtime_error &)
    {
      if (marked || StartsWith(start, std::string_view("\x08\0", 2)))
      {
        throw;
      }
    }
  });
}

bool
HaveSameBytes(const fs::path & a, const fs::path & b)
{
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

/** A second copy of each file would pass for a second volume. Returns how many there were. */
size_t
DropCopies(std::vector<DicomInstance> & files)
{
  std::map<std::string, fs::path> seen;
  const auto                      isCopy = [&](const DicomInstance & file) {
    const auto [first, isNew] = seen.emplace(file.uid, file.outline.path);
    return !isNew && HaveSameBytes(first->second, file.outline.path);
  };
  const size_t before = files.size();
  files.erase(std::remove_if(files.begin(), files.end(), isCopy), files.end());
  return before - files.size();
}

std::string
Pick(const Series & all, const fs::path & folder, const std::string & wanted, std::vector<std::string> & warnings)
{
  std::vector<std::string> matches;
  std::vector<std::string> list;
  for (const auto & [uid, files] : all)
  {
    if (wanted.empty() || wanted == uid || wanted == files[0].seriesNumber)
    {
      matches.push_back(uid);
    }
    list.push_back(uid + " (number " + files[0].seriesNumber + ", " + Quote(files[0].description) + ", " +
                   std::to_string(files.size()) + " files)");
  }
  const auto narrow = [&](const auto & counts, const std::string & warning) {
    std::vector<std::string> fewer;
    std::copy_if(matches.begin(), matches.end(), std::back_inserter(fewer), [&](auto & uid) {
      return std::any_of(all.at(uid).begin(), all.at(uid).end(), counts);
    });
    if (matches.size() > 1 && fewer.size() == 1)
    {
      matches = fewer;
      warnings.push_back(warning);
    }
  };
  narrow([](const DicomInstance & file) { return !file.isLocalizer; },
         "the folder's other series are localizers, and are left out");
  narrow([&](const DicomInstance & file) { return fs::equivalent(file.outline.path.parent_path(), folder); },
         "other series in the folders within it are left out");
  if (matches.size() != 1)
  {
    throw std::runtime_error("it holds " + (matches.empty() ? "no series " + Quote(wanted) : "several series") +
                             "; pick one with --series UID: " + Join(list, "; "));
  }
  return matches[0];
}
} // namespace

std::unique_ptr<Container>
OpenDicomFolder(const fs::path & folder, const Request & request)
{
  Series all;
  for (const fs::path & path : FilesIn(folder))
  {
    AddFile(path, all);
  }
  if (all.empty())
  {
    return nullptr;
  }
  std::vector<std::string>   warnings;
  std::vector<DicomInstance> files = std::move(all[Pick(all, folder, request.series, warnings)]);
  if (const size_t copies = DropCopies(files))
  {
    warnings.push_back(std::to_string(copies) + " files are copies of others, and are left out");
  }
  auto container = OpenDicomSeries(std::move(files), request);
  container->warnings.insert(container->warnings.begin(), warnings.begin(), warnings.end());
  return container;
}
} // namespace itk::tnc::detail
