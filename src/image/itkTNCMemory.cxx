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
#if defined(__linux__)
  if (bytes >= SmallestMapping)
  {
    munmap(memory, bytes);
    return;
  }
#endif
  ::operator delete(memory, Alignment);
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
