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
// The parts of the Poisson solver that lie around FFTW's transforms, and the step of the polynomial one.

/** to = coefficient * given + the weighted sum of each pixel's neighbours */
template <typename T, unsigned int D>
void
AddNeighbours(const NeighbourArguments<T> & arguments, T * to, Offset width)
{
  const auto [given, coefficient, row, slices, rows, shares] = arguments;
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    auto sum =
      hn::MulAdd(Splat<T>(shares[0]), Get(row + x - 1) + Get(row + x + 1), Splat<T>(coefficient) * Get(given + x));
    sum = hn::MulAdd(Splat<T>(shares[D - 1]), Get(slices[0] + x) + Get(slices[1] + x), sum);
    if constexpr (D == 3)
    {
      sum = hn::MulAdd(Splat<T>(shares[1]), Get(rows[0] + x) + Get(rows[1] + x), sum);
    }
    Put(sum, to + x);
  }
}

/** Both directions round `count` up to whole vectors. */
template <typename T>
void
Interleave(const T * real, const T * imaginary, T * complex, Offset count)
{
  for (Offset x = 0; x < count; x += Lanes<T>)
  {
    hn::StoreInterleaved2(Get(real + x), Get(imaginary + x), Tag<T>(), complex + 2 * x);
  }
}

template <typename T>
void
Deinterleave(const T * complex, T * real, T * imaginary, Offset count)
{
  for (Offset x = 0; x < count; x += Lanes<T>)
  {
    Vector<T> re;
    Vector<T> im;
    hn::LoadInterleaved2(Tag<T>(), complex + 2 * x, re, im);
    Put(re, real + x);
    Put(im, imaginary + x);
  }
}

/** to = (from + pole * previous), over one slice of a block of columns */
template <typename T>
HWY_INLINE void
Recurse(Vector<T> sign, const T * from, const T * pole, const T * previous, T * to, Offset width)
{
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    Put(hn::MulAdd(Get(pole + x), Get(previous + x), sign * Get(from + x)), to + x);
  }
}

/** The value that a recursion has reached at index `last`, coming from infinitely far away in steps of `step`. */
template <typename T>
HWY_INLINE void
WarmUp(const ColumnArguments<T> & arguments,
       Offset                     first,
       Offset                     width,
       const T *                  pole,
       Offset                     last,
       int                        step,
       T *                        state)
{
  const Offset size = arguments.spectra->GetGrid().Slices();
  const Offset period = PeriodOf(arguments.symmetry, size);
  std::fill_n(state, width, T{});
  for (Offset distance = std::min(arguments.reach, period) - 1; distance >= 0; --distance)
  {
    const Sample sample = Continue(arguments.symmetry, size, last - step * distance);
    Recurse(Splat<T>(sample.sign), arguments.spectra->Slice(sample.index) + first, pole, state, state, width);
  }
  if (arguments.reach < period)
  {
    return;
  }
  // The earlier periods make a geometric series.
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    auto power = Splat<T>(1);
    auto square = Get(pole + x);
    for (Offset exponent = period; exponent > 0; exponent /= 2, square *= square)
    {
      power = exponent % 2 ? power * square : power;
    }
    Put(Get(state + x) / (Splat<T>(1) - power), state + x);
  }
}

/** Solves (d + g K)^order x = b along the slowest axis for a block of frequencies, with d = 1 + c symbol.
 *
 * d + g K = (g / z) (1 - z S) (1 - z / S) for the shift S and the root z < 1 of z + 1 / z = 2 + d / g, so each order
 * is one recursion forward and one back. */
template <typename T>
void
SolveColumns(const ColumnArguments<T> & arguments, Offset first, Offset width)
{
  HWY_ALIGN T  pole[ColumnArguments<T>::MaximumWidth];
  HWY_ALIGN T  gain[ColumnArguments<T>::MaximumWidth];
  HWY_ALIGN T  state[ColumnArguments<T>::MaximumWidth];
  const auto   one = Splat<T>(1);
  const auto   g = Splat<T>(arguments.coupling);
  const Offset size = arguments.spectra->GetGrid().Slices();
  const Offset stride = arguments.spectra->GetSliceStride();
  T * const    column = arguments.spectra->Slice(0) + first;
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto d = hn::MulAdd(Splat<T>(arguments.weight), Get(arguments.symbol + first + x), one);
    const auto factor = Splat<T>(2) / (d + g + g + hn::Sqrt(d) * hn::Sqrt(hn::MulAdd(Splat<T>(4), g, d)));
    Put(hn::Min(factor * g, Splat<T>(1 - std::numeric_limits<T>::epsilon())), pole + x);
    Put(Splat<T>(arguments.scale) * (arguments.order == 2 ? factor * factor : factor), gain + x);
  }

  for (unsigned int pass = 0; pass < arguments.order; ++pass)
  {
    WarmUp(arguments, first, width, pole, 0, 1, state);
    std::copy_n(state, width, column);
    for (Offset i = 1; i < size; ++i)
    {
      // The block is too narrow for the processor to see what comes next.
      for (Offset x = 0; x < width; x += 64 / sizeof(T))
      {
        hwy::Prefetch(column + std::min(i + 4, size - 1) * stride + x);
      }
      Recurse(one, column + i * stride, pole, column + (i - 1) * stride, column + i * stride, width);
    }

    T * const last = column + (size - 1) * stride;
    if (arguments.symmetry == Symmetry::Periodic)
    {
      WarmUp(arguments, first, width, pole, size - 1, -1, state);
    }
    else
    {
      const auto even = Splat<T>(arguments.symmetry == Symmetry::Even);
      for (Offset x = 0; x < width; x += Lanes<T>)
      {
        Put(even * Get(last + x) / (one - Get(pole + x)), state + x);
      }
    }
    const bool final = pass + 1 == arguments.order;
    for (Offset i = size - 1; i >= 0; --i)
    {
      T * const slice = column + i * stride;
      for (Offset x = 0; x < width; x += Lanes<T>)
      {
        const auto value = i + 1 == size ? Get(state + x) : hn::MulAdd(Get(pole + x), Get(state + x), Get(slice + x));
        Put(value, state + x);
        Put(final ? value * Get(gain + x) : value, slice + x);
      }
    }
  }
}
