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

/** Steps 1 and 2, and the right-hand side of step 3. With q = p^{n-1/4}, p^n = grad+ u and H^n = grad- q:
 *
 *   (1 + K / eta) (p^{n+3/4} - q) = p^{n+2/4} - q - grad-'(H^n - H^{n+2/4}) / eta,  and  H^n - H^{n+2/4} = A'y. */
template <typename T, unsigned int D>
void
SplittingSubsteps(const SplittingArguments<T> & given, Offset y, Offset z, T * scratch)
{
  const auto              arguments = given; // A copy cannot alias the stores.
  const Grid &            grid = arguments.solution->GetGrid();
  const Differences<T, D> differences(grid);
  const Contributions<T>  contributions(grid, scratch);
  const GuideRows<T, D>   guide(arguments.guide, y, z);

  const T * const solution = arguments.solution->Row(y, z);
  const T *       forward[D];
  const T *       here[D];
  const T *       behind[D][D];
  for (unsigned int k = 0; k < D; ++k)
  {
    forward[k] = Shifted(*arguments.solution, y, z, { k });
    here[k] = arguments.slopes[k].Row(y, z);
    for (unsigned int j = 0; j < D; ++j)
    {
      behind[k][j] = Shifted(arguments.slopes[k], y, z, { Shift::None, j });
    }
  }

  const Offset width = grid.size[0];
  T *          stored = arguments.multipliers + (z * grid.size[1] + y) * grid.PaddedWidth() * D * D;
  for (Offset x = 0; x < width; x += Lanes<T>, stored += Lanes<T> * D * D)
  {
    Slopes<T, D> q;
    Vector<T>    p[D];
    Mask<T>      exists[D];
    const auto   inside = hn::FirstN(Tag<T>(), static_cast<size_t>(std::min(width - x, Lanes<T>)));
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      q.here[k] = Get(here[k] + x);
      exists[k] = hn::And(inside, Exists(q.here[k]));
      const auto slope = differences.PerStep(Get(forward[k] + x) - Get(solution + x), k);
      p[k] = hn::IfThenElseZero(exists[k], guide.Normalised(slope, k, x));
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        q.behind[k][j] = Get(behind[k][j] + x);
      }
    }
    guide.Normalise(q, x);
    const auto h = differences.Hessian(q);

    SolveSlopeFixedPoint<T, D>(p, exists, h, arguments.fixedPoint);

    const auto        bound = CurvatureWeights<T, D>(p, arguments.curvatureBound);
    Directional<T, D> dual;
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < dual.Count; ++l)
    {
      dual.along[l] = Splat<T>(arguments.multiplierScale) * Get(stored + l * Lanes<T>);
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
      if (sweep == arguments.hessianIterations ||
          hn::AllFalse(Tag<T>(), hn::And(inside, change > Splat<T>(arguments.hessianTolerance))))
      {
        break;
      }
    }
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < dual.Count; ++l)
    {
      Put(dual.along[l], stored + l * Lanes<T>);
      dual.along[l] *= Splat<T>(arguments.inverseEta);
    }

    Shrink<T, D>(p, arguments.shrinkage);

    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p[k] = q.here[k] - p[k];
    }
    auto flux = differences.Adjoint(q, p, CombineDirections(dual));
    guide.Restore(flux, x);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      Put(flux.here[k], contributions[k] + x);
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        Put(flux.behind[k][j], contributions[D + k * D + j] + x);
      }
    }
  }

  for (unsigned int k = 0; k < D; ++k)
  {
    contributions.Subtract(arguments.residuals[k], y, z, { Point{ k, {} }, Point{ D + k * D, { Shift::None, 0 } } });
    for (unsigned int j = 1; j < D; ++j)
    {
      contributions.Subtract(arguments.residuals[k], y, z, { Point{ D + k * D + j, { Shift::None, j } } });
    }
  }
}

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
