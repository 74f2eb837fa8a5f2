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
// The pointwise problems that both solvers are made of. Direction l is axis l for l < D; then each pair of axes
// (k, j) has its two diagonals, (e_k + e_j) / sqrt 2 and (e_k - e_j) / sqrt 2.

constexpr double InverseRootTwo = 0.70710678118654752440;

/** In a sweep all diagonals move at once, so that no pair of axes comes first. In 3D they overlap, and take shorter
 * steps. */
template <unsigned int D>
constexpr double DiagonalStep = D == 2 ? 1.0 : 0.6;

/** A value for each direction. */
template <typename T, unsigned int D>
struct Directional
{
  static constexpr unsigned int Count = D * D;

  HWY_INLINE
  Directional() {}

  Vector<T> along[Count];
};

/** p . t_l */
template <typename T, unsigned int D>
HWY_INLINE Directional<T, D>
           DirectionalSlopes(const Vector<T> (&p)[D])
{
  Directional<T, D> slope;
  ITK_TNC_UNROLL
  for (unsigned int k = 0; k < D; ++k)
  {
    slope.along[k] = p[k];
  }
  ITK_TNC_UNROLL
  for (unsigned int m = 0; m < Pairs<D>; ++m)
  {
    slope.along[D + 2 * m] = Splat<T>(InverseRootTwo) * (p[PairFirst[m]] + p[PairSecond[m]]);
    slope.along[D + 2 * m + 1] = Splat<T>(InverseRootTwo) * (p[PairFirst[m]] - p[PairSecond[m]]);
  }
  return slope;
}

/** (A H)_l = t_l' H t_l */
template <typename T, unsigned int D>
HWY_INLINE Directional<T, D>
           DirectionalBends(const Symmetric<T, D> & h)
{
  Directional<T, D> bend;
  ITK_TNC_UNROLL
  for (unsigned int k = 0; k < D; ++k)
  {
    bend.along[k] = h.diagonal[k];
  }
  ITK_TNC_UNROLL
  for (unsigned int m = 0; m < Pairs<D>; ++m)
  {
    const auto mean = Splat<T>(0.5) * (h.diagonal[PairFirst[m]] + h.diagonal[PairSecond[m]]);
    bend.along[D + 2 * m] = mean + h.mixed[m];
    bend.along[D + 2 * m + 1] = mean - h.mixed[m];
  }
  return bend;
}

/** A' y = sum of y_l t_l t_l' */
template <typename T, unsigned int D>
HWY_INLINE Symmetric<T, D>
           CombineDirections(const Directional<T, D> & y)
{
  Symmetric<T, D> w;
  ITK_TNC_UNROLL
  for (unsigned int k = 0; k < D; ++k)
  {
    w.diagonal[k] = y.along[k];
  }
  ITK_TNC_UNROLL
  for (unsigned int m = 0; m < Pairs<D>; ++m)
  {
    const auto mean = Splat<T>(0.5) * (y.along[D + 2 * m] + y.along[D + 2 * m + 1]);
    w.diagonal[PairFirst[m]] += mean;
    w.diagonal[PairSecond[m]] += mean;
    w.mixed[m] = Splat<T>(0.5) * (y.along[D + 2 * m] - y.along[D + 2 * m + 1]);
  }
  return w;
}

/** weight / (1 + (p . t_l)^2) */
template <typename T, unsigned int D>
HWY_INLINE Directional<T, D>
           CurvatureWeights(const Vector<T> (&p)[D], T weight)
{
  auto weights = DirectionalSlopes<T, D>(p);
  ITK_TNC_UNROLL
  for (auto & value : weights.along)
  {
    value = Splat<T>(weight) / hn::MulAdd(value, value, Splat<T>(1));
  }
  return weights;
}

template <typename T, unsigned int D>
HWY_INLINE Vector<T>
           SquaredNorm(const Vector<T> (&p)[D])
{
  auto squares = p[0] * p[0];
  ITK_TNC_UNROLL
  for (unsigned int k = 1; k < D; ++k)
  {
    squares = hn::MulAdd(p[k], p[k], squares);
  }
  return squares;
}

/** Step 1 for p: minimises |q - p|^2 / 2 + weight sum_l |t_l' H t_l| / (1 + (q . t_l)^2) over the q_k that exist, by
 * the fixed point q = p + 2 weight sum_l |t_l' H t_l| (q . t_l) t_l / (1 + (q . t_l)^2)^2.
 *
 * A relaxed step is a gradient step, and the objective bends by at most 1 + weight sum_l |t_l' H t_l| / 2. Limiting
 * the relaxation to the inverse of that keeps the steps going downhill where the plain map does not contract. */
template <typename T, unsigned int D>
class SlopeFixedPoint
{
public:
  HWY_INLINE
  SlopeFixedPoint() {}

  HWY_INLINE void
  Start(const Vector<T> (&p)[D],
        const Mask<T> (&exists)[D],
        const Symmetric<T, D> &        h,
        const FixedPointArguments<T> & arguments)
  {
    m_Pull = DirectionalBends(h);
    auto total = Splat<T>(0);
    ITK_TNC_UNROLL
    for (auto & value : m_Pull.along)
    {
      value = Splat<T>(2 * arguments.weight) * hn::Min(hn::Abs(value), Splat<T>(arguments.largestBend));
      total += value;
    }
    const auto relaxation = hn::Min(Splat<T>(arguments.relaxation), Splat<T>(4) / (total + Splat<T>(4)));
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      q[k] = m_P[k] = p[k];
      m_Relaxation[k] = hn::IfThenElseZero(exists[k], relaxation);
    }
  }

  /** Returns whether any lane moved by more than the tolerance. */
  HWY_INLINE bool
  Step(T tolerance)
  {
    auto force = DirectionalSlopes<T, D>(q);
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < force.Count; ++l)
    {
      const auto root = hn::MulAdd(force.along[l], force.along[l], Splat<T>(1));
      force.along[l] = force.along[l] * m_Pull.along[l] / (root * root);
    }
    ITK_TNC_UNROLL
    for (unsigned int m = 0; m < Pairs<D>; ++m)
    {
      force.along[PairFirst[m]] += Splat<T>(InverseRootTwo) * (force.along[D + 2 * m] + force.along[D + 2 * m + 1]);
      force.along[PairSecond[m]] += Splat<T>(InverseRootTwo) * (force.along[D + 2 * m] - force.along[D + 2 * m + 1]);
    }
    auto change = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto step = m_Relaxation[k] * (m_P[k] - q[k] + force.along[k]);
      q[k] += step;
      change = hn::Max(change, hn::Abs(step));
    }
    return !hn::AllFalse(Tag<T>(), change > Splat<T>(tolerance));
  }

  Vector<T> q[D];

private:
  Vector<T>         m_P[D];
  Vector<T>         m_Relaxation[D];
  Directional<T, D> m_Pull;
};

/** Each step waits for the last one, so the problems take turns. */
template <typename T, unsigned int D, size_t Most>
HWY_INLINE void
SolveSlopeFixedPoints(SlopeFixedPoint<T, D> (&problems)[Most], size_t count, const FixedPointArguments<T> & arguments)
{
  // With a list in place of these bits, each load would wait until the last step had decided where to store.
  static_assert(Most < 32);
  uint32_t unsolved = (1U << count) - 1;
  for (unsigned int iteration = 0; iteration < arguments.iterations && unsolved != 0; ++iteration)
  {
    for (uint32_t left = std::exchange(unsolved, 0); left != 0; left &= left - 1)
    {
      const size_t number = hwy::Num0BitsBelowLS1Bit_Nonzero32(left);
      unsolved |= uint32_t{ problems[number].Step(arguments.tolerance) } << number;
    }
  }
}

/** Step 1 for H: one sweep on the dual of  min |G - B|^2 / 2 + sum_l bound_l |t_l' G t_l|,  whose solution is
 * G = B - A'y with |y_l| <= bound_l. Takes G for the given y, improves y and returns its largest change. */
template <typename T, unsigned int D>
HWY_INLINE Vector<T>
           SweepHessianDual(Directional<T, D> & y, Symmetric<T, D> g, const Directional<T, D> & bound)
{
  auto change = Splat<T>(0);
  ITK_TNC_UNROLL
  for (unsigned int k = 0; k < D; ++k)
  {
    const auto next = Clip(y.along[k] + g.diagonal[k], bound.along[k]);
    g.diagonal[k] -= next - y.along[k];
    change = hn::Max(change, hn::Abs(next - y.along[k]));
    y.along[k] = next;
  }
  const auto bend = DirectionalBends(g);
  ITK_TNC_UNROLL
  for (unsigned int l = D; l < y.Count; ++l)
  {
    const auto next = Clip(hn::MulAdd(Splat<T>(DiagonalStep<D>), bend.along[l], y.along[l]), bound.along[l]);
    change = hn::Max(change, hn::Abs(next - y.along[l]));
    y.along[l] = next;
  }
  return change;
}

/** The factor that brings p into the ball of this radius. Step 2 shrinks p by one minus this factor. */
template <typename T, unsigned int D>
HWY_INLINE Vector<T>
           BallFactor(const Vector<T> (&p)[D], T radius)
{
  const auto least = Splat<T>(std::max(radius * radius, std::numeric_limits<T>::min()));
  const auto squares = SquaredNorm<T, D>(p);
  return hn::IfThenElse(
    squares > least, Splat<T>(radius) * InverseRoot<T>(hn::Max(squares, least)), Splat<T>(radius > 0));
}

/** Step 2: minimises |q - p|^2 / 2 + threshold |q|. */
template <typename T, unsigned int D>
HWY_INLINE void
Shrink(Vector<T> (&p)[D], T threshold)
{
  const auto factor = BallFactor<T, D>(p, threshold);
  ITK_TNC_UNROLL
  for (auto & value : p)
  {
    value = hn::NegMulAdd(factor, value, value);
  }
}
