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
#ifndef itkTNCPixels_h
#define itkTNCPixels_h

#include <array>
#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace itk::tnc::detail
{
using Offset = std::ptrdiff_t;

/** A position or an extent along x, y, z and time. */
using Index = std::array<Offset, 4>;

struct Box
{
  Index index{ 0, 0, 0, 0 };
  Index size{ 1, 1, 1, 1 };

  Offset
  Pixels() const
  {
    return size[0] * size[1] * size[2] * size[3];
  }

  bool
  Contains(const Box & other) const;

  /** Has no pixels if the two do not meet. */
  Box
  Intersect(const Box & other) const;
};

/** The shape of a whole image. Its indices start at zero. */
struct Layout
{
  Index                 size{ 1, 1, 1, 1 };
  std::array<double, 3> spacing{ 1.0, 1.0, 1.0 };
  unsigned int          channels{ 1 };
  bool                  lastChannelIsAlpha{ false };

  Box
  Whole() const
  {
    return { {}, size };
  }
};

enum class Scalar : uint8_t
{
  UInt8,
  UInt16,
  UInt32,
  UInt64,
  Int8,
  Int16,
  Int32,
  Int64,
  Float,
  Double,
  LongDouble
};

template <typename T>
constexpr Scalar
ScalarOf()
{
  static_assert(std::is_arithmetic_v<T>, "Pixel components must be integers or floating-point numbers.");
  if constexpr (std::is_floating_point_v<T>)
  {
    return std::is_same_v<T, float> ? Scalar::Float : (std::is_same_v<T, double> ? Scalar::Double : Scalar::LongDouble);
  }
  else
  {
    constexpr int width = (sizeof(T) > 1) + (sizeof(T) > 2) + (sizeof(T) > 4);
    return static_cast<Scalar>(static_cast<int>(std::is_signed_v<T> ? Scalar::Int8 : Scalar::UInt8) + width);
  }
}

size_t
SizeOf(Scalar type);

constexpr bool
IsInteger(Scalar type)
{
  return type < Scalar::Float;
}

/** Someone else's pixels, of any type and order, that cover a box of the image. Strides count scalars. */
struct View
{
  void * data{ nullptr };
  Scalar type{ Scalar::Float };
  Box    box;
  Index  stride{};
  Offset channelStride{ 1 };

  /** A buffer in ITK's order: channels, then x, y, z and time. */
  static View
  Contiguous(const void * data, Scalar type, const Box & box, unsigned int channels = 1);
};

/** Pixels that are not finite, or where the mask is zero, are missing. A mask without data hides nothing. A noise
 * map with data gives each pixel's sigma; one whose channel stride is 0 serves all channels. */
struct MaskedView
{
  View pixels;
  View mask;
  View noiseMap{};

  std::array<double, 2> noData{ 1, 0 }; // Values from the first to the second are missing too.
};

class Source
{
public:
  virtual ~Source() = default;

  /** Covers at least the box, until the next call. */
  virtual MaskedView
  Read(const Box & box) = 0;

  /** The memory that Read takes for each pixel of its box. */
  virtual size_t
  BytesPerPixel() const
  {
    return 0;
  }
};

class Sink
{
public:
  virtual ~Sink() = default;

  /** Where the results for the box go. Commit follows once all of them are there. */
  virtual View
  Open(const Box & box) = 0;

  virtual void
  Commit()
  {}

  /** The memory that Open takes for each pixel of its box. */
  virtual size_t
  BytesPerPixel() const
  {
    return 0;
  }
};

class MemorySource : public Source
{
public:
  explicit MemorySource(const MaskedView & view)
    : m_View(view)
  {}

  MaskedView
  Read(const Box &) override
  {
    return m_View;
  }

private:
  MaskedView m_View;
};

class MemorySink : public Sink
{
public:
  explicit MemorySink(const View & view)
    : m_View(view)
  {}

  View
  Open(const Box &) override
  {
    return m_View;
  }

private:
  View m_View;
};

/** A run of one channel's values along one axis. */
struct Line
{
  Index        start;
  unsigned int axis;
  Offset       length;
  unsigned int channel;
};

/** The rows of a box are counted along y, then z, then time. */
inline Line
RowOf(const Box & box, Offset row, unsigned int channel = 0)
{
  const auto & [first, size] = box;
  return {
    { first[0], first[1] + row % size[1], first[2] + row / size[1] % size[2], first[3] + row / size[1] / size[2] },
    0,
    size[0],
    channel
  };
}

void
ReadLine(const View & view, const Line & line, double * values);

/** Gives NaN for every missing pixel. */
void
ReadLine(const MaskedView & view, const Line & line, double * values);

/** Rounds to integer types and clamps to the type's range. An integer type stores NaN as 0. */
void
WriteLine(const View & view, const Line & line, const double * values);

/** Like ReadLine then WriteLine, but exact between equal types, even where a double is too short. */
void
CopyLine(const View & from, const View & to, const Line & line);

/** CopyLine over a box of one volume. */
void
CopyChannel(const View & from, const View & to, const Box & box, unsigned int channel);
} // namespace itk::tnc::detail

#endif
