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
#ifndef itkTNCLimits_h
#define itkTNCLimits_h

#include <cstdint>
#include <optional>
#include <string>

// What the system, a container or a batch queue allows this process.
namespace itk::tnc::detail
{
/** What this process can still take without swapping, or meeting a container's or its own limit. */
uint64_t
AvailableMemory();

/** The rest is left for other programs, and for what is not counted. */
constexpr double ShareOfAvailableMemory = 0.8;

/** The memory that this process holds now, or 0 where the system does not say. */
uint64_t
ResidentMemory();

/** What ITK's environment variables ask for, or else the processors that this process may keep busy. */
unsigned int
DefaultWorkers();

/** The tightest limits from a process's control groups up to their root, in either version's files. */
class ControlGroups
{
public:
  /** `root` comes before /proc and /sys. */
  explicit ControlGroups(std::string root = {})
    : m_Root(std::move(root))
  {}

  std::optional<uint64_t>
  FreeMemory() const;

  /** The quota of processor time, rounded up. */
  std::optional<uint64_t>
  Processors() const;

private:
  template <typename TLimit>
  std::optional<uint64_t>
  Tightest(const std::string & controller, const TLimit & limitIn) const;

  std::string m_Root;
};
} // namespace itk::tnc::detail

#endif
