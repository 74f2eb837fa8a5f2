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
// The passes of the fast solver.

/** Multipliers kept as they are. */
template <typename T, typename TStored>
class MultiplierCodec
{
public:
  HWY_INLINE explicit MultiplierCodec(T) {}

  HWY_INLINE Vector<T>
             Read(const T * from) const
  {
    return Get(from);
  }

  HWY_INLINE void
  Write(Vector<T> value, T * to) const
  {
    Put(value, to);
  }
};

/** Multipliers are bounded, so 16 bits hold them to 1e-4 of the bound, in half the memory. */
template <>
class MultiplierCodec<float, int16_t>
{
public:
  HWY_INLINE explicit MultiplierCodec(float largest)
    : m_Unit(std::max(largest / 32767, 1e-30F))
    , m_InverseUnit(1 / m_Unit)
  {}

  HWY_INLINE Vector<float>
             Read(const int16_t * from) const
  {
    const auto wide = hn::PromoteTo(hn::Rebind<int32_t, Tag<float>>(), hn::LoadU(Narrow(), from));
    return hn::ConvertTo(Tag<float>(), wide) * Splat<float>(m_Unit);
  }

  HWY_INLINE void
  Write(Vector<float> value, int16_t * to) const
  {
    // Adding this leaves the nearest whole number in the lowest bits, in half the steps of a conversion.
    const hn::Rebind<int32_t, Tag<float>> wide;
    const auto                            shift = Splat<float>(0x1.8p23);
    const auto                            shifted = hn::MulAdd(value, Splat<float>(m_InverseUnit), shift);
    hn::StoreU(hn::DemoteTo(Narrow(), hn::BitCast(wide, shifted) - hn::BitCast(wide, shift)), Narrow(), to);
  }

private:
  using Narrow = hn::Rebind<int16_t, Tag<float>>;

  float m_Unit;
  float m_InverseUnit;
};

/** ADMM's pointwise steps, on the multipliers alone (the split variables follow from them):
 *
 *   a+ = the projection of a + r1 p onto the ball of radius beta   (shrinking p)
 *   y+ = a dual sweep from y with G = r2 H                         (the H subproblem)
 *
 * Subtracts grad'(2 a+ - a) + Hessian' A'(2 y+ - y) from the residual, and over-relaxes a and y. */
template <typename T, unsigned int D, typename TStored>
void
FastSubstepsOn(const FastArguments<T> arguments, TStored * multipliers, Offset y, Offset z, T * scratch)
{
  constexpr unsigned int  count = D + D * D;
  const Grid &            grid = arguments.solution->GetGrid();
  const Differences<T, D> differences(grid);
  const Stencil<T, D>     stencil(*arguments.solution, y, z);
  const Contributions<T>  contributions(grid, scratch);
  const GuideRows<T, D>   guide(arguments.guide, y, z);

  const T                           overshoot = arguments.relaxation / (2 - arguments.relaxation);
  const MultiplierCodec<T, TStored> gradientCodec(overshoot * arguments.gradientBound);
  const MultiplierCodec<T, TStored> curvatureCodec(overshoot * arguments.curvatureBound);
  const auto                        relaxation = Splat<T>(arguments.relaxation);

  const Offset width = grid.size[0];
  TStored *    stored = multipliers + (z * grid.size[1] + y) * grid.PaddedWidth() * count;
  for (Offset x = 0; x < width; x += Lanes<T>, stored += count * Lanes<T>)
  {
    auto slopes = stencil.SlopesAt(differences, x);
    guide.Normalise(slopes, x);
    Vector<T> p[D];
    Vector<T> previous[D];
    Vector<T> a[D];
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p[k] = OrZero(slopes.here[k]);
      previous[k] = arguments.first ? Splat<T>(0) : gradientCodec.Read(stored + k * Lanes<T>);
      a[k] = hn::MulAdd(Splat<T>(arguments.gradientPenalty), p[k], previous[k]);
    }
    const auto factor = BallFactor<T, D>(a, arguments.gradientBound);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto change = hn::MulSub(factor, a[k], previous[k]);
      gradientCodec.Write(hn::MulAdd(relaxation, change, previous[k]), stored + k * Lanes<T>);
      a[k] = hn::MulAdd(Splat<T>(2), change, previous[k]);
    }

    auto g = differences.Hessian(slopes);
    ITK_TNC_UNROLL
    for (auto & value : g.diagonal)
    {
      value *= Splat<T>(arguments.hessianPenalty);
    }
    ITK_TNC_UNROLL
    for (auto & value : g.mixed)
    {
      value *= Splat<T>(arguments.hessianPenalty);
    }
    Directional<T, D> before;
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < before.Count; ++l)
    {
      before.along[l] = arguments.first ? Splat<T>(0) : curvatureCodec.Read(stored + (D + l) * Lanes<T>);
    }
    auto dual = before;
    SweepHessianDual(dual, g, CurvatureWeights<T, D>(p, arguments.curvatureBound));
    ITK_TNC_UNROLL
    for (unsigned int l = 0; l < dual.Count; ++l)
    {
      const auto change = dual.along[l] - before.along[l];
      curvatureCodec.Write(hn::MulAdd(relaxation, change, before.along[l]), stored + (D + l) * Lanes<T>);
      dual.along[l] += change;
    }

    // Points: x, then x + e_k for each k, then for each (k, j) either x + e_k - e_j or, where j = k, x - e_k.
    auto flux = differences.Adjoint(slopes, a, CombineDirections(dual));
    guide.Restore(flux, x);
    auto centre = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int j = 0; j < D; ++j)
    {
      const auto forward = differences.PerStep(flux.here[j], j);
      Put(forward, contributions[1 + j] + x);
      centre -= forward;
      auto back = Splat<T>(0);
      ITK_TNC_UNROLL
      for (unsigned int k = 0; k < D; ++k)
      {
        const auto across = differences.PerStep(flux.behind[k][j], k);
        back -= across;
        if (k == j)
        {
          centre += across;
        }
        else
        {
          Put(across, contributions[1 + D + k * D + j] + x);
        }
      }
      Put(back, contributions[1 + D + j * D + j] + x);
    }
    Put(centre, contributions[0] + x);
  }

  // One pass for each row that the points lie in.
  const Field<T> & residual = *arguments.residual;
  const auto       forward = [](unsigned int k) { return Point{ 1 + k, { k } }; };
  const auto       back = [](unsigned int j) { return Point{ 1 + D + j * D + j, { Shift::None, j } }; };
  const auto       across = [](unsigned int k, unsigned int j) { return Point{ 1 + D + k * D + j, { k, j } }; };
  contributions.Subtract(residual, y, z, { Point{ 0, {} }, forward(0), back(0) });
  for (unsigned int k = 1; k < D; ++k)
  {
    contributions.Subtract(residual, y, z, { forward(k), across(k, 0) });
    contributions.Subtract(residual, y, z, { back(k), across(0, k) });
    if constexpr (D == 3)
    {
      contributions.Subtract(residual, y, z, { across(k, 3 - k) });
    }
  }
}

template <typename T, unsigned int D>
void
FastSubsteps(const FastArguments<T> & arguments, Offset y, Offset z, T * scratch)
{
  if constexpr (std::is_same_v<T, float>)
  {
    if (arguments.compactMultipliers)
    {
      FastSubstepsOn<T, D>(arguments, arguments.compactMultipliers, y, z, scratch);
      return;
    }
  }
  FastSubstepsOn<T, D>(arguments, arguments.multipliers, y, z, scratch);
}

/** v += factor * increment, and the next residual starts as f - v. Returns the sum of the squared changes. */
template <typename T>
double
Relax(const T * data, const T * increment, T factor, T * solution, T * residual, Offset width)
{
  auto squares = Splat<T>(0);
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto before = Get(solution + x);
    const auto after = before + KeepFirst<T>(width - x, Splat<T>(factor) * Get(increment + x));
    const auto change = OrZero(after - before);
    squares = hn::MulAdd(change, change, squares);
    Put(after, solution + x);
    Put(OrZero(Get(data + x) - after), residual + x);
  }
  return Sum<T>(squares);
}
