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
// The passes of the paper's splitting loop. Both Poisson problems are posed for the change of their unknown, so
// their right-hand sides are residuals that vanish at the steady state.

/** Steps 1 and 2, and the right-hand side of step 3, on one row. With q = p^{n-1/4}, p^n = grad+ u and H^n = grad- q:
 *
 *   (1 + K / eta) (p^{n+3/4} - q) = p^{n+2/4} - q - grad-'(H^n - H^{n+2/4}) / eta,  and  H^n - H^{n+2/4} = A'y. */
template <typename T, unsigned int D>
class SplittingRow
{
public:
  static HWY_NOINLINE void
  Run(const SplittingArguments<T> & arguments, Offset y, Offset z, T * scratch)
  {
    constexpr Offset      most = 16;
    const SplittingRow    row(arguments, y, z, scratch);
    SlopeFixedPoint<T, D> problems[most];
    Symmetric<T, D>       hessians[most];
    for (Offset begin = 0; begin < row.m_Width; begin += most * Lanes<T>)
    {
      const Offset count = std::min(most, (row.m_Width - begin + Lanes<T> - 1) / Lanes<T>);
      for (Offset i = 0; i < count; ++i)
      {
        row.Pose(begin + i * Lanes<T>, problems[i], hessians[i]);
      }
      SolveSlopeFixedPoints(problems, count, row.m_Arguments.fixedPoint);
      for (Offset i = 0; i < count; ++i)
      {
        row.SolveHessian(begin + i * Lanes<T>, problems[i].q, hessians[i]);
      }
      for (Offset i = 0; i < count; ++i)
      {
        row.Spread(begin + i * Lanes<T>, problems[i].q, hessians[i]);
      }
    }
    for (unsigned int k = 0; k < D; ++k)
    {
      const Field<T> & residual = arguments.residuals[k];
      row.m_Points.Subtract(residual, y, z, { Point{ k, {} }, Point{ D + k * D, { Shift::None, 0 } } });
      for (unsigned int j = 1; j < D; ++j)
      {
        row.m_Points.Subtract(residual, y, z, { Point{ D + k * D + j, { Shift::None, j } } });
      }
    }
  }

private:
  HWY_INLINE
  SplittingRow(const SplittingArguments<T> & arguments, Offset y, Offset z, T * scratch)
    : m_Arguments(arguments)
    , m_Grid(arguments.solution->GetGrid())
    , m_Width(m_Grid.size[0])
    , m_Differences(m_Grid)
    , m_Points(m_Grid, scratch)
    , m_Guide(arguments.guide, y, z)
    , m_Solution(arguments.solution->Row(y, z))
    , m_Stored(arguments.multipliers + (z * m_Grid.size[1] + y) * m_Grid.PaddedWidth() * D * D)
  {
    for (unsigned int k = 0; k < D; ++k)
    {
      m_Forward[k] = Shifted(*arguments.solution, y, z, { k });
      m_Here[k] = arguments.slopes[k].Row(y, z);
      for (unsigned int j = 0; j < D; ++j)
      {
        m_Behind[k][j] = Shifted(arguments.slopes[k], y, z, { Shift::None, j });
      }
    }
  }

  HWY_INLINE Mask<T>
             Inside(Offset x) const
  {
    return hn::FirstN(Tag<T>(), static_cast<size_t>(std::min(m_Width - x, Lanes<T>)));
  }

  /** q */
  HWY_INLINE Slopes<T, D>
             SlopesAt(Offset x) const
  {
    Slopes<T, D> q;
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      q.here[k] = Get(m_Here[k] + x);
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        q.behind[k][j] = Get(m_Behind[k][j] + x);
      }
    }
    m_Guide.Normalise(q, x);
    return q;
  }

  HWY_INLINE void
  Pose(Offset x, SlopeFixedPoint<T, D> & problem, Symmetric<T, D> & h) const
  {
    Vector<T> p[D];
    Mask<T>   exists[D];
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      exists[k] = hn::And(this->Inside(x), Exists(Get(m_Here[k] + x)));
      const auto slope = m_Differences.PerStep(Get(m_Forward[k] + x) - Get(m_Solution + x), k);
      p[k] = hn::IfThenElseZero(exists[k], m_Guide.Normalised(slope, k, x));
    }
    for (Offset line = 0; line < Lanes<T> * D * D; line += 64 / sizeof(T))
    {
      hwy::Prefetch(m_Stored + x * D * D + line);
    }
    h = m_Differences.Hessian(this->SlopesAt(x));
    problem.Start(p, exists, h, m_Arguments.fixedPoint);
  }

  /** Replaces H by A'y / eta. */
  HWY_INLINE void
  SolveHessian(Offset x, const Vector<T> (&p)[D], Symmetric<T, D> & h) const
  {
    T * const         stored = m_Stored + x * D * D;
    const auto        bound = CurvatureWeights<T, D>(p, m_Arguments.curvatureBound);
    Directional<T, D> dual;
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < dual.Count; ++l)
    {
      dual.along[l] = Splat<T>(m_Arguments.multiplierScale) * Get(stored + l * Lanes<T>);
    }
    for (unsigned int sweep = 1;; ++sweep)
    {
      auto g = CombineDirections(dual);
      ITK_TNC_UNROLL
      for (unsigned int k = 0; k < D; ++k)
      {
        g.diagonal[k] = h.diagonal[k] - g.diagonal[k];
      }
      ITK_TNC_UNROLL
      for (unsigned int m = 0; m < Pairs<D>; ++m)
      {
        g.mixed[m] = h.mixed[m] - g.mixed[m];
      }
      const auto change = SweepHessianDual(dual, g, bound);
      if (sweep == m_Arguments.hessianIterations ||
          hn::AllFalse(Tag<T>(), hn::And(this->Inside(x), change > Splat<T>(m_Arguments.hessianTolerance))))
      {
        break;
      }
    }
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < dual.Count; ++l)
    {
      Put(dual.along[l], stored + l * Lanes<T>);
      dual.along[l] *= Splat<T>(m_Arguments.inverseEta);
    }
    h = CombineDirections(dual);
  }

  HWY_INLINE void
  Spread(Offset x, Vector<T> (&p)[D], const Symmetric<T, D> & w) const
  {
    const auto q = this->SlopesAt(x);
    Shrink<T, D>(p, m_Arguments.shrinkage);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p[k] = q.here[k] - p[k];
    }
    auto flux = m_Differences.Adjoint(q, p, w);
    m_Guide.Restore(flux, x);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      Put(flux.here[k], m_Points[k] + x);
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        Put(flux.behind[k][j], m_Points[D + k * D + j] + x);
      }
    }
  }

  const SplittingArguments<T> m_Arguments; // A copy cannot alias the stores.
  const Grid &                m_Grid;
  const Offset                m_Width;
  const Differences<T, D>     m_Differences;
  const Contributions<T>      m_Points;
  const GuideRows<T, D>       m_Guide;
  const T * const             m_Solution;
  T * const                   m_Stored;
  const T *                   m_Forward[D];
  const T *                   m_Here[D];
  const T *                   m_Behind[D][D];
};

/** The forward difference along one axis, which is NaN where it does not exist. */
template <typename T>
void
Difference(const Field<T> & from, T * to, unsigned int axis, Offset y, Offset z)
{
  const T * const row = from.Row(y, z);
  const T * const forward = Shifted(from, y, z, { axis });
  const auto      inverseStep = Splat<T>(1 / from.GetGrid().step[axis]);
  const Offset    width = from.GetGrid().size[0];
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    Put((Get(forward + x) - Get(row + x)) * inverseStep, to + x);
  }
}

/** The right-hand side of step 4, with weight = eta / (gamma tau):
 *
 *   (1 + weight K) (u^{n+1} - u) = f - u + weight grad+'(p^{n+3/4} - grad+ u). */
template <typename T, unsigned int D>
void
FidelityResidual(const Field<T> & data,
                 const Field<T> & solution,
                 const Field<T> * slopes,
                 T                weight,
                 T *              residual,
                 Offset           y,
                 Offset           z)
{
  const Differences<T, D> differences(data.GetGrid());
  const T * const         f = data.Row(y, z);
  const T * const         u = solution.Row(y, z);
  const T *               forward[D];
  const T *               back[D];
  const T *               here[D];
  const T *               behind[D];
  for (unsigned int k = 0; k < D; ++k)
  {
    forward[k] = Shifted(solution, y, z, { k });
    back[k] = Shifted(solution, y, z, { Shift::None, k });
    here[k] = slopes[k].Row(y, z);
    behind[k] = Shifted(slopes[k], y, z, { Shift::None, k });
  }
  const Offset width = data.GetGrid().size[0];
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto centre = Get(u + x);
    auto       divergence = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto outgoing = OrZero(Get(here[k] + x) - differences.PerStep(Get(forward[k] + x) - centre, k));
      const auto incoming = OrZero(Get(behind[k] + x) - differences.PerStep(centre - Get(back[k] + x), k));
      divergence += differences.PerStep(outgoing - incoming, k);
    }
    Put(hn::NegMulAdd(Splat<T>(weight), divergence, OrZero(Get(f + x) - centre)), residual + x);
  }
}

/** Adds a Poisson solve's increment to the point that it started from, extrapolates the next starting point and
 * clears the residual. Returns the sum of the squared changes. */
template <typename T>
double
Advance(const T * increment, T momentum, T * current, T * extrapolated, T * residual, Offset width)
{
  auto squares = Splat<T>(0);
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto next = Get(extrapolated + x) + KeepFirst<T>(width - x, Get(increment + x));
    const auto change = KeepFirst<T>(width - x, OrZero(next - Get(current + x)));
    squares = hn::MulAdd(change, change, squares);
    Put(next, current + x);
    Put(hn::MulAdd(Splat<T>(momentum), change, next), extrapolated + x);
    Put(Splat<T>(0), residual + x);
  }
  return Sum<T>(squares);
}
