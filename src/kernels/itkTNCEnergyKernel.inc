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
// The sums that measure progress: the energy that both solvers minimise, and the spread of the data.

/** The sums of  sum_l |t_l' H t_l| / (1 + (p . t_l)^2),  of |p|  and of (f - v)^2  for x in [begin, end). */
template <typename T, unsigned int D>
std::array<double, 3>
EnergySums(const Field<T> & data,
           const Field<T> & solution,
           const Guide<T> & guide,
           Offset           begin,
           Offset           end,
           Offset           y,
           Offset           z)
{
  const Differences<T, D> differences(data.GetGrid());
  const Stencil<T, D>     stencil(solution, y, z);
  const GuideRows<T, D>   guideRows(guide, y, z);
  const T * const         f = data.Row(y, z);
  const T * const         v = solution.Row(y, z);
  auto                    curvature = Splat<T>(0);
  auto                    variation = Splat<T>(0);
  auto                    fidelity = Splat<T>(0);
  for (Offset x = begin / Lanes<T> * Lanes<T>; x < end; x += Lanes<T>)
  {
    auto slopes = stencil.SlopesAt(differences, x);
    guideRows.Normalise(slopes, x);
    Vector<T> p[D];
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p[k] = OrZero(slopes.here[k]);
    }
    const auto bend = DirectionalBends(differences.Hessian(slopes));
    const auto weight = CurvatureWeights<T, D>(p, 1);
    auto       total = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < bend.Count; ++l)
    {
      total = hn::MulAdd(weight.along[l], hn::Abs(bend.along[l]), total);
    }
    const auto misfit = OrZero(Get(f + x) - Get(v + x));
    const auto counted = hn::AndNot(hn::FirstN(Tag<T>(), static_cast<size_t>(std::max<Offset>(begin - x, 0))),
                                    hn::FirstN(Tag<T>(), static_cast<size_t>(std::min(end - x, Lanes<T>))));
    curvature += hn::IfThenElseZero(counted, guideRows.Level(x) * total);
    variation += hn::IfThenElseZero(counted, guideRows.Level(x) * hn::Sqrt(SquaredNorm<T, D>(p)));
    fidelity += hn::IfThenElseZero(counted, misfit * misfit);
  }
  return { Sum<T>(curvature), Sum<T>(variation), Sum<T>(fidelity) };
}

/** The count, the sum and the sum of squares of the values that exist. */
template <typename T>
std::array<double, 3>
Moments(const T * row, Offset width)
{
  auto count = Splat<T>(0);
  auto sum = Splat<T>(0);
  auto squares = Splat<T>(0);
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto value = KeepFirst<T>(width - x, OrZero(Get(row + x)));
    count += KeepFirst<T>(width - x, hn::IfThenElseZero(Exists(Get(row + x)), Splat<T>(1)));
    sum += value;
    squares = hn::MulAdd(value, value, squares);
  }
  return { Sum<T>(count), Sum<T>(sum), Sum<T>(squares) };
}
