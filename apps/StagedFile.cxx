#include "StagedFile.h"

#include "Messages.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <mutex>
#include <set>
#include <thread>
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
} // namespace

std::string
LowerExtension(const fs::path & path)
{
  std::string name = path.filename();
  size_t      end = name.size();
  do
  {
    const size_t dot = end ? name.rfind('.', end - 1) : std::string::npos;
    if (dot == std::string::npos)
    {
      break;
    }
    for (; end > dot; --end)
    {
      name[end - 1] = static_cast<char>(std::tolower(static_cast<unsigned char>(name[end - 1])));
    }
  } while (name.substr(end) == ".gz");
  return name;
}

bool
EndsWith(const std::string & text, const std::string & end)
{
  return text.size() >= end.size() && text.compare(text.size() - end.size(), end.size(), end) == 0;
}

StagedFile::StagedFile(const fs::path & destination)
{
  std::error_code error;
  m_Destination = fs::weakly_canonical(fs::absolute(destination), error);
  const fs::file_status status = fs::status(destination, error);
  if (fs::is_directory(status) || !destination.has_filename())
  {
    Refuse(destination, EISDIR);
  }
  if (fs::exists(status) && !fs::is_regular_file(status))
  {
    throw std::runtime_error("cannot write " + Quote(destination) + ": it is not a regular file");
  }
  if (access(destination.c_str(), W_OK) != 0 && errno != ENOENT)
  {
    Refuse(destination, errno);
  }
  std::string           folder = m_Destination.parent_path() / ".tnc-XXXXXX";
  const std::lock_guard lock(GetFolders().mutex);
  if (!mkdtemp(folder.data()))
  {
    Refuse(destination, errno);
  }
  GetFolders().paths.insert(folder);
  m_Path = fs::path(folder) / LowerExtension(destination);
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
  // A file that passes the size limit is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : { SIGINT, SIGTERM, SIGHUP })
  {
    // nohup's wish is kept.
    if (std::signal(number, SIG_DFL) == SIG_IGN && number == SIGHUP)
    {
      std::signal(number, SIG_IGN);
      continue;
    }
    sigaddset(&signals, number);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals] {
    int number = 0;
    sigwait(&signals, &number);
    GetFolders().mutex.lock();
    std::for_each(GetFolders().paths.begin(), GetFolders().paths.end(), Discard);
    // Dying of the signal itself tells a shell to stop its loop too.
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(number);
  }).detach();
}

void
StagedFile::DiscardAllAfterCrash()
{
  // The heap may be locked or broken, so this gets a second and no more.
  alarm(1);
  std::for_each(GetFolders().paths.begin(), GetFolders().paths.end(), Discard);
}

void
StagedFile::Clear() const
{
  for (const fs::path & file : FilesIn(m_Path.parent_path()))
  {
    fs::remove(file);
  }
}

// Several of ITK's writers ignore a failed write. If one failed, then a further block fails in the same way.
void
StagedFile::Flush() const
{
  const std::vector<char> block(4096, 1);
  for (const fs::path & file : FilesIn(m_Path.parent_path()))
  {
    const int   descriptor = open(file.c_str(), O_WRONLY | O_APPEND);
    const off_t size = lseek(descriptor, 0, SEEK_END);
    const bool  good =
      write(descriptor, block.data(), block.size()) > 0 && ftruncate(descriptor, size) == 0 && fsync(descriptor) == 0;
    const int error = errno;
    close(descriptor);
    if (!good)
    {
      Refuse(m_Destination, error);
    }
  }
}

void
StagedFile::Commit() const
{
  std::vector<fs::path> files = FilesIn(m_Path.parent_path());
  std::partition(files.begin(), files.end(), [this](const fs::path & file) { return file != m_Path; });
  const std::lock_guard lock(GetFolders().mutex);
  for (const fs::path & file : files)
  {
    fs::path target = file == m_Path ? m_Destination : m_Destination.parent_path() / file.filename();
    // Readers look for an Analyze pair's other half in the same case.
    if (m_Destination.extension() == ".HDR" || m_Destination.extension() == ".IMG")
    {
      target.replace_extension(file.extension() == ".hdr" ? ".HDR" : ".IMG");
    }
    std::error_code error;
    if (const fs::file_status old = fs::status(target, error); fs::exists(old))
    {
      fs::permissions(file, old.permissions(), error);
    }
    if (std::rename(file.c_str(), target.c_str()) != 0)
    {
      Refuse(target, errno);
    }
  }
}
} // namespace itk::tnc::detail
