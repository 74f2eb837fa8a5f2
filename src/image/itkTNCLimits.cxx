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
#include "image/itkTNCLimits.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <thread>

#if defined(_WIN32)
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

#if defined(__APPLE__)
#include <mach/mach.h>
#endif

namespace itk::tnc::detail
{
namespace
{
using Limit = std::optional<uint64_t>;

[[maybe_unused]] constexpr uint64_t Kibibyte = 1024;

/** A number after `key` at the start of a line. "max" and -1, which mean no limit, give nothing. */
Limit
ReadNumber(const std::string & path, const std::string & key = {}, int skipped = 0)
{
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);)
  {
    if (line.compare(0, key.size(), key) == 0)
    {
      std::istringstream numbers(line.substr(key.size()));
      numbers.imbue(std::locale::classic());
      int64_t number = -1;
      for (int i = 0; i <= skipped; ++i)
      {
        numbers >> number;
      }
      return numbers && number >= 0 ? Limit(number) : std::nullopt;
    }
  }
  return std::nullopt;
}

Limit
Lower(Limit a, Limit b)
{
  return a && b ? std::min(a, b) : (a ? a : b);
}

uint64_t
Headroom(uint64_t limit, uint64_t used)
{
  return limit - std::min(limit, used);
}

/** As in ITK, the last variable of the list that is set has the say. */
long
WorkersInEnvironment()
{
  const char * const own = std::getenv("ITK_NUMBER_OF_THREADS_ENV_LIST");
  std::istringstream names(std::string(own ? own : "NSLOTS") + ":ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS");
  long               workers = 0;
  for (std::string name; std::getline(names, name, ':');)
  {
    const char * const value = name.empty() ? nullptr : std::getenv(name.c_str());
    workers = value ? std::strtol(value, nullptr, 10) : workers;
  }
  return workers;
}
} // namespace

template <typename TLimit>
Limit
ControlGroups::Tightest(const std::string & controller, const TLimit & limitIn) const
{
  Limit         tightest;
  std::ifstream groups(m_Root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);)
  {
    const size_t      first = line.find(':') + 1;
    const size_t      second = line.find(':', first);
    const std::string controllers = ',' + line.substr(first, second - first) + ',';
    const bool        unified = first == second;
    if (!unified && controllers.find(',' + controller + ',') == std::string::npos)
    {
      continue;
    }
    const std::string mount = m_Root + "/sys/fs/cgroup" + (unified ? "" : '/' + controller);
    for (std::string group = line.substr(second + 1) + '/'; !group.empty();)
    {
      group.erase(std::min(group.rfind('/'), group.size() - 1));
      std::string prefix = mount;
      tightest = Lower(tightest, limitIn(prefix.append(group).append("/").append(controller).append("."), unified));
    }
  }
  return tightest;
}

Limit
ControlGroups::FreeMemory() const
{
  return this->Tightest("memory", [](const std::string & prefix, bool unified) -> Limit {
    // Beyond "high" a process is throttled until it crawls.
    const Limit limit =
      unified ? Lower(ReadNumber(prefix + "max"), ReadNumber(prefix + "high")) : ReadNumber(prefix + "limit_in_bytes");
    if (!limit)
    {
      return std::nullopt;
    }
    // Cached files can be dropped, but not those in a tmpfs.
    const auto used = [&](const char * key) { return ReadNumber(prefix + "stat", key).value_or(0); };
    return Headroom(*limit, unified ? used("anon ") + used("shmem ") : used("total_rss ") + used("total_shmem "));
  });
}

Limit
ControlGroups::Processors() const
{
  return this->Tightest("cpu", [](const std::string & prefix, bool unified) -> Limit {
    const Limit quota = ReadNumber(prefix + (unified ? "max" : "cfs_quota_us"));
    const Limit period = unified ? ReadNumber(prefix + "max", {}, 1) : ReadNumber(prefix + "cfs_period_us");
    return quota && period.value_or(0) > 0 ? Limit((*quota + *period - 1) / *period) : std::nullopt;
  });
}

uint64_t
AvailableMemory()
{
#if defined(_WIN32)
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof(status);
  GlobalMemoryStatusEx(&status);
  return status.ullAvailPhys;
#else
  const uint64_t installed = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  uint64_t       available = ReadNumber("/proc/meminfo", "MemAvailable:").value_or(installed / 2 / Kibibyte) * Kibibyte;
#if defined(__linux__)
  available = std::min(available, ControlGroups().FreeMemory().value_or(available));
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
#if defined(__APPLE__)
  mach_task_basic_info   info{};
  mach_msg_type_number_t count = MACH_TASK_BASIC_INFO_COUNT;
  task_info(mach_task_self(), MACH_TASK_BASIC_INFO, reinterpret_cast<task_info_t>(&info), &count);
  return info.resident_size;
#else
  return ReadNumber("/proc/self/status", "VmRSS:").value_or(0) * Kibibyte;
#endif
}

unsigned int
DefaultWorkers()
{
  constexpr long mostWorkers = 128; // as in ITK
  long           workers = WorkersInEnvironment();
  if (workers <= 0)
  {
    workers = static_cast<long>(std::thread::hardware_concurrency());
#if defined(__linux__)
    if (cpu_set_t allowed; sched_getaffinity(0, sizeof(allowed), &allowed) == 0)
    {
      workers = CPU_COUNT(&allowed);
    }
    // Reading the files takes as long as filtering a small image.
    static const Limit quota = ControlGroups().Processors();
    workers = static_cast<long>(std::min<uint64_t>(workers, quota.value_or(workers)));
#endif
  }
  return static_cast<unsigned int>(std::clamp(workers, 1L, mostWorkers));
}
} // namespace itk::tnc::detail
