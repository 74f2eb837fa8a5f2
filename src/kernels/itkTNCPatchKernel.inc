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
// The noise estimate's work on each patch.

/** Of 64 pixels with none missing. Leaves their deviations from the mean, in the unit, unless that is no normal number.
 */
inline BlockStatistics
MeasureBlock(const double * pixels, double * deviations)
{
  constexpr Offset count = 64;
  auto             sums = Splat<double>(0);
  auto             lows = Get(pixels);
  auto             highs = lows;
  for (Offset i = 0; i < count; i += Lanes<double>)
  {
    sums = hn::MulAdd(Get(pixels + i), Splat<double>(1.0 / count), sums);
    lows = hn::Min(lows, Get(pixels + i));
    highs = hn::Max(highs, Get(pixels + i));
  }
  lows = hn::MinOfLanes(Tag<double>(), lows);
  highs = hn::MaxOfLanes(Tag<double>(), highs);
  BlockStatistics block{ Sum<double>(sums), hn::GetLane(lows), hn::GetLane(highs), 0, 0, 0, 0 };
  const double    unit = std::max(block.highest - block.mean, block.mean - block.lowest);
  if (block.lowest == block.highest || !std::isnormal(unit))
  {
    return block;
  }
  auto squares = Splat<double>(0);
  for (Offset i = 0; i < count; i += Lanes<double>)
  {
    const auto deviation = (Get(pixels + i) - Splat<double>(block.mean)) * Splat<double>(1 / unit);
    Put(deviation, deviations + i);
    squares = hn::MulAdd(deviation, deviation, squares);
    block.atLowest += hn::CountTrue(Tag<double>(), Get(pixels + i) == lows);
    block.atHighest += hn::CountTrue(Tag<double>(), Get(pixels + i) == highs);
  }
  block.unit = unit;
  block.squares = Sum<double>(squares);
  return block;
}

/** product = left * right, for square matrices of side MaximumLanes */
template <typename T>
void
MultiplyMatrices(const T * left, const T * right, T * product)
{
  constexpr Offset side = MaximumLanes;
  for (Offset x = 0; x < side; x += Lanes<T>)
  {
    // Several rows at once hide the time that each sum waits for its last term.
    constexpr Offset rows = 8;
    for (Offset first = 0; first < side; first += rows)
    {
      Vector<T> sums[rows];
      ITK_TNC_UNROLL
      for (auto & sum : sums)
      {
        sum = Splat<T>(0);
      }
      for (Offset k = 0; k < side; ++k)
      {
        ITK_TNC_UNROLL
        for (Offset row = 0; row < rows; ++row)
        {
          sums[row] =
            hn::MulAdd(hn::Set(Tag<T>(), left[(first + row) * side + k]), Get(right + k * side + x), sums[row]);
        }
      }
      ITK_TNC_UNROLL
      for (Offset row = 0; row < rows; ++row)
      {
        Put(sums[row], product + (first + row) * side + x);
      }
    }
  }
}
