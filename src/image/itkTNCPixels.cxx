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
#include "detail/itkTNCPixels.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace itk::tnc::detail
{
namespace
{
template <typename TFunction>
auto
WithType(Scalar type, TFunction function)
{
  switch (type)
  {
    case Scalar::UInt8:
      return function(uint8_t{});
    case Scalar::UInt16:
      return function(uint16_t{});
    case Scalar::UInt32:
      return function(uint32_t{});
    case Scalar::UInt64:
      return function(uint64_t{});
    case Scalar::Int8:
      return function(int8_t{});
    case Scalar::Int16:
      return function(int16_t{});
    case Scalar::Int32:
      return function(int32_t{});
    case Scalar::Int64:
      return function(int64_t{});
    case Scalar::Float:
      return function(0.0F);
    case Scalar::Double:
      return function(0.0);
    default:
      return function(0.0L);
  }
}

template <typename T>
T *
Start(const View & view, const Line & line)
{
  Offset offset = line.channel * view.channelStride;
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    offset += (line.start[axis] - view.box.index[axis]) * view.stride[axis];
  }
  return static_cast<T *>(view.data) + offset;
}

/** Calls function(i, pixel) along the line. */
template <typename TFunction>
void
Visit(const View & view, const Line & line, TFunction function)
{
  WithType(view.type, [&](auto zero) {
    auto * const pixels = Start<decltype(zero)>(view, line);
    const Offset stride = view.stride[line.axis];
    const Offset length = line.length;
    // The compiler vectorises the contiguous case only when it stands alone.
    if (stride == 1)
    {
      for (Offset i = 0; i < length; ++i)
      {
        function(i, pixels[i]);
      }
      return;
    }
    for (Offset i = 0; i < length; ++i)
    {
      function(i, pixels[i * stride]);
    }
  });
}

template <typename T>
T
Convert(double value)
{
  using Limits = std::numeric_limits<T>;
  if constexpr (std::is_same_v<T, float>)
  {
    const double clamped = std::clamp<double>(value, Limits::lowest(), Limits::max());
    return static_cast<T>(std::isinf(value) ? value : clamped);
  }
  else if constexpr (std::is_floating_point_v<T>)
  {
    return value;
  }
  else
  {
    // The largest 64-bit integers round up, out of range, on their way to a double.
    constexpr auto highest = static_cast<double>(Limits::max());
    if (sizeof(T) == 8 && value >= highest)
    {
      return Limits::max();
    }
    const double clamped = std::clamp<double>(std::isnan(value) ? 0.0 : value, Limits::lowest(), highest);
    return static_cast<T>(sizeof(T) == 8 ? std::round(clamped) : clamped + std::copysign(0.5, clamped));
  }
}
} // namespace

bool
Box::Contains(const Box & other) const
{
  return this->Intersect(other).size == other.size;
}

Box
Box::Intersect(const Box & other) const
{
  Box common;
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    common.index[axis] = std::max(index[axis], other.index[axis]);
    const Offset end = std::min(index[axis] + size[axis], other.index[axis] + other.size[axis]);
    common.size[axis] = std::max<Offset>(end - common.index[axis], 0);
  }
  return common;
}

size_t
SizeOf(Scalar type)
{
  return WithType(type, [](auto zero) { return sizeof(zero); });
}

View
View::Contiguous(const void * data, Scalar type, const Box & box, unsigned int channels)
{
  View view{ const_cast<void *>(data), type, box, { channels } };
  for (unsigned int axis = 1; axis < 4; ++axis)
  {
    view.stride[axis] = view.stride[axis - 1] * box.size[axis - 1];
  }
  return view;
}

void
ReadLine(const View & view, const Line & line, double * values)
{
  Visit(view, line, [values](Offset i, auto pixel) { values[i] = static_cast<double>(pixel); });
}

void
ReadLine(const MaskedView & view, const Line & line, double * values)
{
  constexpr double missing = std::numeric_limits<double>::quiet_NaN();
  Visit(view.pixels, line, [values](Offset i, auto pixel) {
    const auto value = static_cast<double>(pixel);
    // Infinity times zero is NaN.
    values[i] = std::is_integral_v<decltype(pixel)> ? value : value + value * 0.0;
  });
  if (view.noData[0] <= view.noData[1])
  {
    const auto isMark = [marks = view.noData](double value) { return value >= marks[0] && value <= marks[1]; };
    std::replace_if(values, values + line.length, isMark, missing);
  }
  if (view.mask.data)
  {
    Visit(view.mask, { line.start, line.axis, line.length, 0 }, [&](Offset i, auto label) {
      values[i] = (label > 0 || label < 0) ? values[i] : missing;
    });
  }
}

void
WriteLine(const View & view, const Line & line, const double * values)
{
  Visit(view, line, [values](Offset i, auto & pixel) { pixel = Convert<std::decay_t<decltype(pixel)>>(values[i]); });
}

void
CopyLine(const View & from, const View & to, const Line & line)
{
  if (from.type == to.type)
  {
    Visit(to, line, [&](Offset i, auto & pixel) {
      pixel = Start<std::decay_t<decltype(pixel)>>(from, line)[i * from.stride[line.axis]];
    });
    return;
  }
  std::array<double, 256> values;
  const Offset            end = line.start[line.axis] + line.length;
  for (Line piece = line; piece.start[line.axis] < end; piece.start[line.axis] += piece.length)
  {
    piece.length = std::min<Offset>(values.size(), end - piece.start[line.axis]);
    ReadLine(from, piece, values.data());
    WriteLine(to, piece, values.data());
  }
}

void
CopyChannel(const View & from, const View & to, const Box & box, unsigned int channel)
{
  for (Offset row = 0; row < box.size[1] * box.size[2]; ++row)
  {
    CopyLine(from, to, RowOf(box, row, channel));
  }
}
} // namespace itk::tnc::detail
