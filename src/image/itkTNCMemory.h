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
struct ReleasePages
{
  size_t bytes{ 0 };

  void
  operator()(void * memory) const;
};

/** Zeroed memory that is aligned for every vector target. Large blocks return to the system when freed. */
void *
AllocatePages(size_t bytes);

template <typename T>
using Buffer = std::unique_ptr<T[], ReleasePages>;

template <typename T>
Buffer<T>
MakeBuffer(size_t count)
{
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
