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
// Short names for the Highway operations that the kernels use. Included inside each vector target's namespace.

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
using Tag = hn::CappedTag<T, MaximumLanes>;
template <typename T>
using Vector = hn::Vec<Tag<T>>;
template <typename T>
using Mask = hn::Mask<Tag<T>>;
template <typename T>
constexpr Offset Lanes = hn::MaxLanes(Tag<T>());

template <typename T>
HWY_INLINE Vector<T>
           Splat(double value)
{
  return hn::Set(Tag<T>(), static_cast<T>(value));
}

template <typename T>
HWY_INLINE Vector<T>
           Get(const T * from)
{
  return hn::LoadU(Tag<T>(), from);
}

template <typename T>
HWY_INLINE void
Put(Vector<T> value, T * to)
{
  hn::StoreU(value, Tag<T>(), to);
}

template <typename V>
HWY_INLINE auto
Exists(V value)
{
  return hn::Eq(value, value);
}

template <typename V>
HWY_INLINE V
OrZero(V value)
{
  return hn::IfThenElseZero(Exists(value), value);
}

template <typename V>
HWY_INLINE V
Clip(V value, V bound)
{
  return hn::Min(hn::Max(value, hn::Neg(bound)), bound);
}

/** In single precision one Newton step on the CPU's estimate is several times faster than dividing. */
template <typename T>
HWY_INLINE Vector<T>
           Reciprocal(Vector<T> x)
{
  if constexpr (std::is_same_v<T, float> && HWY_ARCH_X86)
  {
    const auto estimate = hn::ApproximateReciprocal(x);
    return hn::MulAdd(estimate, hn::NegMulAdd(x, estimate, Splat<T>(1)), estimate);
  }
  else
  {
    return Splat<T>(1) / x;
  }
}

/** 1 / sqrt(x), likewise. */
template <typename T>
HWY_INLINE Vector<T>
           InverseRoot(Vector<T> x)
{
  if constexpr (std::is_same_v<T, float> && HWY_ARCH_X86)
  {
    const auto estimate = hn::ApproximateReciprocalSqrt(x);
    return hn::MulAdd(Splat<T>(0.5) * estimate, hn::NegMulAdd(x * estimate, estimate, Splat<T>(1)), estimate);
  }
  else
  {
    return Splat<T>(1) / hn::Sqrt(x);
  }
}

/** Zeroes the lanes from `count` on: a row's padding. */
template <typename T>
HWY_INLINE Vector<T>
           KeepFirst(Offset count, Vector<T> value)
{
  return count >= Lanes<T> ? value : hn::IfThenElseZero(hn::FirstN(Tag<T>(), static_cast<size_t>(count)), value);
}

template <typename T>
HWY_INLINE double
Sum(Vector<T> value)
{
  return hn::GetLane(hn::SumOfLanes(Tag<T>(), value));
}
