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
#include "image/itkTNCMemory.h"

#include "image/itkTNCTeam.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstring>
#include <new>
#include <sstream>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace itk::tnc::detail
{
namespace
{
constexpr std::align_val_t Alignment{ 64 };
constexpr uint64_t         Kibibyte = 1024;
constexpr size_t           HugePage = 2048 * Kibibyte;

#if defined(__linux__)
constexpr size_t SmallestMapping = 512 * Kibibyte;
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
  if (isLent)
  {
    return;
  }
#if defined(__linux__)
  if (bytes >= SmallestMapping)
  {
    munmap(memory, bytes);
    return;
  }
#endif
  ::operator delete(memory, Alignment);
}

size_t
Arena::Slack(size_t bytes)
{
  return (bytes >= HugePage ? HugePage : 0) + 2 * Kibibyte;
}

void
Arena::Reset(size_t bytes, const Team & team)
{
  m_Taken = 0;
  if (bytes <= m_Room)
  {
    return;
  }
  // Only whole and aligned stretches become huge pages. What lies before the first is never touched.
  *this = {};
  const size_t unit = bytes >= HugePage ? HugePage : static_cast<size_t>(Alignment);
  const size_t room = (bytes + 2 * Kibibyte + unit - 1) / unit * unit;
  size_t       length = room + unit;
  m_Block = MakeBuffer<char>(length);
  void * first = m_Block.get();
  m_First = static_cast<char *>(std::align(unit, room, first, length));
  m_Room = room;
  team.ForEach(static_cast<Offset>(room / HugePage),
               [this](Offset page, unsigned int) { m_First[page * HugePage] = 0; });
}

void *
Arena::Take(size_t bytes, bool zeroed)
{
  constexpr auto alignment = static_cast<size_t>(Alignment);
  const size_t   begin = m_Taken;
  if (begin + bytes > m_Room)
  {
    return nullptr;
  }
  m_Taken = (begin + bytes + alignment - 1) / alignment * alignment;
  if (zeroed && begin < m_Written)
  {
    std::memset(m_First + begin, 0, std::min(bytes, m_Written - begin));
  }
  m_Written = std::max(m_Written, m_Taken);
  return m_First + begin;
}

std::optional<uint64_t>
ParseBytes(const std::string & text)
{
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double      number = 0;
  std::string unit;
  std::string more;
  if (!(stream >> number) || stream >> unit >> more)
  {
    return std::nullopt;
  }
  std::transform(unit.begin(), unit.end(), unit.begin(), [](unsigned char c) { return std::tolower(c); });
  const size_t      power = unit.empty() ? 0 : std::string("kmgt").find(unit.front()) + 1;
  const std::string rest = unit.substr(power > 0);
  const double      bytes = std::ldexp(number, 10 * static_cast<int>(power));
  const bool        good = (rest.empty() || rest == "b" || rest == "ib") && bytes >= 1 && bytes <= 0x1p62;
  return good ? std::optional(static_cast<uint64_t>(bytes)) : std::nullopt;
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
