#include "image/itkTNCMemory.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <fstream>
#include <limits>
#include <new>
#include <optional>
#include <sstream>

#if defined(_WIN32)
#define NOMINMAX
#include <windows.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace itk::tnc::detail
{
namespace
{
constexpr std::align_val_t Alignment{ 64 };
constexpr uint64_t         Kibibyte = 1024;

/** The number that follows `key` at the start of a line, or the file's first number for an empty key. */
std::optional<uint64_t>
ReadNumber(const std::string & path, const std::string & key = {})
{
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);)
  {
    uint64_t number = 0;
    if (line.compare(0, key.size(), key) == 0 && std::istringstream(line.substr(key.size())) >> number)
    {
      return number;
    }
  }
  return std::nullopt;
}

#if defined(__linux__)
constexpr size_t SmallestMapping = 512 * Kibibyte;

uint64_t
Headroom(uint64_t limit, uint64_t used)
{
  return limit - std::min(limit, used);
}

/** The tightest headroom from this process's control group up to the root, in either version's files. */
uint64_t
ControlGroupHeadroom()
{
  uint64_t      headroom = std::numeric_limits<uint64_t>::max();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const bool unified = line.rfind("0::", 0) == 0;
    if (!unified && line.find(":memory:") == std::string::npos)
    {
      continue;
    }
    for (std::string group = line.substr(line.find(':', line.find(':') + 1) + 1) + '/'; !group.empty();)
    {
      group.erase(std::min(group.rfind('/'), group.size() - 1));
      const std::string prefix = (unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory") + group + "/memory.";
      if (const auto limit = ReadNumber(prefix + (unified ? "max" : "limit_in_bytes")))
      {
        const uint64_t used = ReadNumber(prefix + "stat", unified ? "anon " : "total_rss ").value_or(0);
        headroom = std::min(headroom, Headroom(*limit, used));
      }
    }
  }
  return headroom;
}
#endif
} // namespace

void *
AllocatePages(size_t bytes)
{
#if defined(__linux__)
  // malloc would keep one tile's blocks beside the next one's, and faults on small pages cost as much as an iteration.
  if (bytes >= SmallestMapping)
  {
    void * const memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
    {
      throw std::bad_alloc();
    }
    madvise(memory, bytes, MADV_HUGEPAGE);
    return memory;
  }
#endif
  return std::memset(::operator new(bytes, Alignment), 0, bytes);
}

void
ReleasePages::operator()(void * memory) const
{
#if defined(__linux__)
  if (bytes >= SmallestMapping)
  {
    munmap(memory, bytes);
    return;
  }
#endif
  ::operator delete(memory, Alignment);
}

uint64_t
AvailableMemory()
{
#if defined(_WIN32)
  MEMORYSTATUSEX status{ sizeof(MEMORYSTATUSEX) };
  GlobalMemoryStatusEx(&status);
  return status.ullAvailPhys;
#else
  const uint64_t installed = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  uint64_t       available = ReadNumber("/proc/meminfo", "MemAvailable:").value_or(installed / 2 / Kibibyte) * Kibibyte;
#if defined(__linux__)
  available = std::min(available, ControlGroupHeadroom());
  for (const auto & [resource, key] : { std::pair{ RLIMIT_AS, "VmSize:" }, std::pair{ RLIMIT_DATA, "VmData:" } })
  {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    {
      const uint64_t used = ReadNumber("/proc/self/status", key).value_or(0) * Kibibyte;
      available = std::min(available, Headroom(limit.rlim_cur, used));
    }
  }
#endif
  return available;
#endif
}

uint64_t
ResidentMemory()
{
  return ReadNumber("/proc/self/status", "VmRSS:").value_or(0) * Kibibyte;
}

std::string
FormatBytes(double bytes)
{
  const char * unit = "KMGT";
  for (bytes /= Kibibyte; bytes >= Kibibyte && unit[1]; ++unit)
  {
    bytes /= Kibibyte;
  }
  std::ostringstream text;
  text << (bytes < 10 ? std::ceil(bytes * 10) / 10 : std::ceil(bytes)) << *unit;
  return text.str();
}
} // namespace itk::tnc::detail
