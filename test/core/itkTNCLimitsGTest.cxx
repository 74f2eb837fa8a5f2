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
// What containers, batch queues and users allow.
#include "image/itkTNCLimits.h"
#include "image/itkTNCMemory.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <random>

namespace
{
using namespace itk::tnc::detail;
namespace fs = std::filesystem;

/** The free memory and the processors that these files, below a root of their own, allow. */
std::pair<std::optional<uint64_t>, std::optional<uint64_t>>
LimitsIn(const std::string & membership, const std::map<std::string, std::string> & files)
{
  const fs::path root = fs::temp_directory_path() / ("tnc-limits-" + std::to_string(std::random_device()()));
  const auto     write = [&](const std::string & name, const std::string & text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name, std::ios::binary) << text << '\n';
  };
  write("proc/self/cgroup", membership);
  for (const auto & [name, text] : files)
  {
    write("sys/fs/cgroup/" + name, text);
  }
  const ControlGroups groups(root.string());
  const std::pair     limits{ groups.FreeMemory(), groups.Processors() };
  fs::remove_all(root);
  return limits;
}

TEST(Limits, UnifiedGroupsCountSharedMemoryAndTheHighMark)
{
  const auto [memory, processors] = LimitsIn("0::/queue/job",
                                             { { "queue/job/memory.max", "9000" },
                                               { "queue/job/memory.high", "5000" },
                                               { "queue/job/memory.stat", "anon 1000\nfile 3500\nshmem 700" },
                                               { "queue/job/cpu.max", "max 100000" },
                                               { "queue/memory.max", "max" },
                                               { "queue/cpu.max", "250000 100000" } });
  EXPECT_EQ(memory, 3300U);
  EXPECT_EQ(processors, 3U);
}

TEST(Limits, AContainerSeesItsFirstVersionGroupAtTheRoot)
{
  const auto [memory, processors] = LimitsIn("5:cpu,cpuacct:/hidden\n4:memory:/hidden",
                                             { { "memory/memory.limit_in_bytes", "8000" },
                                               { "memory/memory.stat", "total_rss 500\ntotal_shmem 1500" },
                                               { "cpu/cpu.cfs_quota_us", "50000" },
                                               { "cpu/cpu.cfs_period_us", "100000" } });
  EXPECT_EQ(memory, 6000U);
  EXPECT_EQ(processors, 1U);
}

TEST(Limits, GroupsWithoutLimitsGiveNone)
{
  const auto [memory, processors] = LimitsIn("0::/", { { "memory.max", "max" }, { "cpu.max", "max 100000" } });
  EXPECT_FALSE(memory || processors);
  EXPECT_GT(AvailableMemory(), 1U << 20);
}

TEST(Limits, SizesAreInPowersOf1024)
{
  EXPECT_EQ(ParseBytes("2G"), uint64_t{ 2 } << 30);
  EXPECT_EQ(ParseBytes("1.5 MiB"), 3U << 19);
  EXPECT_EQ(ParseBytes("4kb"), 4096U);
  EXPECT_EQ(ParseBytes("1000"), 1000U);
  for (const char * bad : { "", "G", "2X", "-1M", "0", "nan", "1e30", "2 G B", "1,5G" })
  {
    EXPECT_FALSE(ParseBytes(bad)) << bad;
  }
}
} // namespace
