#ifndef itkTNCMemory_h
#define itkTNCMemory_h

#include <cstddef>
#include <cstdint>
#include <memory>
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

/** What this process can still take without swapping, or meeting a container's or its own limit. */
uint64_t
AvailableMemory();

/** The rest is left for other programs, and for what is not counted. */
constexpr double ShareOfAvailableMemory = 0.8;

/** The memory that this process holds now, or 0 where the system does not say. */
uint64_t
ResidentMemory();

/** A size for messages, rounded up: "12K", "250M", "3.5G". */
std::string
FormatBytes(double bytes);
} // namespace itk::tnc::detail

#endif
