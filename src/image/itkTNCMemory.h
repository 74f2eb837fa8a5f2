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
#ifndef itkTNCMemory_h
#define itkTNCMemory_h

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace itk::tnc::detail
{
class Team;

struct ReleasePages
{
  size_t bytes{ 0 };
  bool   isLent{ false };

  void
  operator()(void * memory) const;
};

/** Zeroed memory that is aligned for every vector target. Large blocks return to the system when freed. */
void *
AllocatePages(size_t bytes);

template <typename T>
using Buffer = std::unique_ptr<T[], ReleasePages>;

/** One block for the buffers of a solver, which the next tile takes over. A fresh page costs more than an iteration. */
class Arena
{
public:
  /** What it may take beyond the bytes that it is asked for. */
  static size_t
  Slack(size_t bytes);

  /** Takes all buffers back, and makes room for this many bytes. The team touches new pages. */
  void
  Reset(size_t bytes, const Team & team);

  /** Aligned, and zeroed if that is wanted. Null if there is no room. */
  void *
  Take(size_t bytes, bool zeroed);

private:
  Buffer<char> m_Block;
  char *       m_First{ nullptr };
  size_t       m_Room{ 0 };
  size_t       m_Taken{ 0 };
  size_t       m_Written{ 0 };
};

template <typename T>
Buffer<T>
MakeBuffer(size_t count, Arena * arena = nullptr, bool zeroed = true)
{
  if (void * const lent = arena ? arena->Take(count * sizeof(T), zeroed) : nullptr)
  {
    return Buffer<T>(static_cast<T *>(lent), ReleasePages{ 0, true });
  }
  return Buffer<T>(static_cast<T *>(AllocatePages(count * sizeof(T))), ReleasePages{ count * sizeof(T) });
}

/** A size such as "500M" or "1.5 GiB", in powers of 1024. */
std::optional<uint64_t>
ParseBytes(const std::string & text);

/** A size for messages, rounded up: "12K", "250M", "3.5G". */
std::string
FormatBytes(double bytes);
} // namespace itk::tnc::detail

#endif
