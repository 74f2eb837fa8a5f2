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
#include "formats/Encoding.h"

#include "formats/Bytes.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
double
FromHalf(uint16_t bits)
{
  const int    exponent = bits >> 10U & 31U;
  const int    fraction = bits & 1023U;
  const double finite = exponent ? std::ldexp(1024 + fraction, exponent - 25) : std::ldexp(fraction, -24);
  const double size = exponent < 31 ? finite : (fraction ? NAN : HUGE_VAL);
  return bits >> 15U ? -size : size;
}

uint16_t
ToHalf(double value)
{
  const int sign = std::signbit(value) ? 0x8000 : 0;
  if (!std::isfinite(value))
  {
    return static_cast<uint16_t>(sign + (std::isnan(value) ? 0x7e00 : 0x7c00));
  }
  const double size = std::min(std::abs(value), 65504.0);
  const int    exponent = std::ilogb(std::max(size, 0x1p-14));
  // A fraction that rounds up to 2 carries into the exponent.
  return static_cast<uint16_t>(sign + (exponent + 14) * 1024 + std::lrint(std::ldexp(size, 10 - exponent)));
}
} // namespace

void
ConvertValues(const void * from, Scalar fromType, Offset count, void * into, Scalar intoType)
{
  if (fromType == intoType)
  {
    std::memmove(into, from, count * SizeOf(intoType));
    return;
  }
  CopyLine(View::Contiguous(from, fromType, {}), View::Contiguous(into, intoType, {}), { {}, 0, count, 0 });
}

Scalar
Encoding::RealType() const
{
  // Single precision must still tell neighbouring stored values apart.
  const bool fitsFloat = stored == Scalar::Float || (SizeOf(stored) <= 2 && std::abs(intercept / slope) < 0x1p20);
  return this->Rescales() ? (fitsFloat ? Scalar::Float : Scalar::Double) : stored;
}

void
Encoding::Decode(char * bytes, Offset count, void * into, Scalar type) const
{
  SwapBytes(bytes, bigEndian != HostIsBigEndian() ? count : 0, this->Width());
  if (!isHalf && !this->Rescales())
  {
    ConvertValues(bytes, stored, count, into, type);
    return;
  }
  std::vector<double> values(count);
  const auto * const  halves = reinterpret_cast<const uint16_t *>(bytes);
  if (isHalf)
  {
    std::transform(halves, halves + count, values.begin(), FromHalf);
  }
  else
  {
    ConvertValues(bytes, stored, count, values.data(), Scalar::Double);
  }
  for (double & value : values)
  {
    value = value * slope + intercept;
  }
  ConvertValues(values.data(), Scalar::Double, count, into, type);
}

void
Encoding::Encode(const void * values, Scalar type, Offset count, char * bytes) const
{
  if (!isHalf && !this->Rescales())
  {
    ConvertValues(values, type, count, bytes, stored);
  }
  else
  {
    std::vector<double> real(count);
    ConvertValues(values, type, count, real.data(), Scalar::Double);
    for (double & value : real)
    {
      value = (value - intercept) / slope;
    }
    if (isHalf)
    {
      std::transform(real.begin(), real.end(), reinterpret_cast<uint16_t *>(bytes), ToHalf);
    }
    else
    {
      ConvertValues(real.data(), Scalar::Double, count, bytes, stored);
    }
  }
  SwapBytes(bytes, bigEndian != HostIsBigEndian() ? count : 0, this->Width());
}
} // namespace itk::tnc::detail
