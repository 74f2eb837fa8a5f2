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

template <typename T>
struct Couple
{
  HWY_INLINE
  Couple(Vector<T> a, Vector<T> b)
    : first(a)
    , second(b)
  {}

  Vector<T> first;
  Vector<T> second;
};

/** Multipliers are stored two by two. Here they are kept as they are. */
template <typename T, typename TStored>
class MultiplierCodec
{
public:
  static constexpr Offset Length = 2;

  HWY_INLINE
  MultiplierCodec(T, T) {}

  HWY_INLINE Couple<T>
             Read(const T * from) const
  {
    return { Get(from), Get(from + Lanes<T>) };
  }

  HWY_INLINE void
  Write(Vector<T> first, Vector<T> second, T * to) const
  {
    Put(first, to);
    Put(second, to + Lanes<T>);
  }
};

/** Multipliers are bounded, so half a word holds one to 1e-4 of its bound. */
template <>
class MultiplierCodec<float, int32_t>
{
public:
  static constexpr Offset Length = 1;

  HWY_INLINE
  MultiplierCodec(float largestFirst, float largestSecond)
    : m_PerUnit{ 32760 / std::max(largestFirst, 1e-25F), 32760 / std::max(largestSecond, 1e-25F) }
    , m_HighUnit{ 0x1p-16F / m_PerUnit[0], 0x1p-16F / m_PerUnit[1] }
  {}

  HWY_INLINE Couple<float>
             Read(const int32_t * from) const
  {
    const auto words = hn::LoadU(Words(), from);
    return { hn::ConvertTo(Tag<float>(), hn::ShiftLeft<16>(words)) * Splat<float>(m_HighUnit[0]),
             hn::ConvertTo(Tag<float>(), words) * Splat<float>(m_HighUnit[1]) };
  }

  HWY_INLINE void
  Write(Vector<float> first, Vector<float> second, int32_t * to) const
  {
    // Adding 0x1.8p23 leaves the nearest whole number in the lowest bits. The high half cancels the low one's others.
    const auto low = hn::MulAdd(first, Splat<float>(m_PerUnit[0]), Splat<float>(0x1.8p23));
    const auto high = hn::MulAdd(second, Splat<float>(m_PerUnit[1]), Splat<float>(0x1.8p23 - 0x4B40));
    hn::StoreU(hn::BitCast(Words(), low) + hn::ShiftLeft<16>(hn::BitCast(Words(), high)), Words(), to);
  }

private:
  using Words = hn::Rebind<int32_t, Tag<float>>;

  float m_PerUnit[2];
  float m_HighUnit[2];
};

/** ADMM's pointwise steps on one row, for the multipliers alone (the split variables follow from them):
 *
 *   a+ = the projection of a + r1 p onto the ball of radius beta   (shrinking p)
 *   y+ = SweepHessianDual from y with G = r2 H                     (the H subproblem)
 *
 * Subtracts grad'(2 a+ - a) + Hessian' A'(2 y+ - y) from the residual, and over-relaxes a and y.
 *
 * It runs a short loop for each axis and each pair, since one long loop would not fit the registers. A `Whole` row
 * has no trend and no missing pixel in its stencil, so only its ends are tested for NaN. */
template <typename T, unsigned int D, typename TStored, bool Whole, bool Levelled>
class FastRow
{
public:
  static HWY_NOINLINE void
  Run(const FastArguments<T> & arguments, TStored * multipliers, Offset y, Offset z, T * scratch)
  {
    const FastRow row(arguments, multipliers, y, z, scratch);
    Between       between;
    if (arguments.first)
    {
      std::fill_n(row.m_Stored, Couples * row.m_CoupleStride, TStored{});
    }
    for (Offset begin = 0; begin < row.m_Width; begin += Stretch)
    {
      row.Loop<FindSlopes>(between, begin);
      row.Loop<StepAxis<0>>(between, begin);
      row.Loop<StepAxis<1>>(between, begin);
      if constexpr (D == 3)
      {
        row.Loop<StepAxis<2>>(between, begin);
        row.Loop<StepDiagonals<0, 2>>(between, begin);
        row.Loop<StepDiagonals<1, 2>>(between, begin);
      }
      row.Loop<StepDiagonals<0, 1>>(between, begin);
      row.Loop<Spread>(between, begin);
    }
    row.SubtractPoints(y, z);
  }

private:
  using Codec = MultiplierCodec<T, TStored>;

  static constexpr Offset       Stretch = 256;
  static constexpr unsigned int Couples = D + Pairs<D>; // (a_k, y_k) for each axis, then each pair's two diagonals

  /** What one loop leaves for the next. */
  struct Between
  {
    using Row = T[Stretch + MaximumLanes];

    HWY_ALIGN Row perLevel;
    HWY_ALIGN Row ballFactor;
    HWY_ALIGN Row slope[D];
    HWY_ALIGN Row swept[D];    // G_kk after the axes' sweep
    HWY_ALIGN Row gradient[D]; // 2 a+ - a
    HWY_ALIGN Row diagonal[D]; // of A'(2 y+ - y)
  };

  // The loops.
  struct FindSlopes
  {};
  template <unsigned int K>
  struct StepAxis
  {};
  template <unsigned int K, unsigned int J>
  struct StepDiagonals
  {};
  struct Spread
  {};

  HWY_INLINE
  FastRow(const FastArguments<T> & arguments, TStored * multipliers, Offset y, Offset z, T * scratch)
    : m_Arguments(arguments)
    , m_Grid(arguments.solution->GetGrid())
    , m_Width(m_Grid.size[0])
    , m_CoupleStride(m_Grid.PaddedWidth() * Codec::Length)
    , m_ToNextRow(y + 1 < m_Grid.size[1] ? Couples * m_CoupleStride : 0)
    , m_Stored(multipliers + (z * m_Grid.size[1] + y) * Couples * m_CoupleStride)
    , m_Stencil(*arguments.solution, y, z)
    , m_Guide(arguments.guide, y, z)
    , m_Points(m_Grid, scratch)
    , m_AxisCodec(arguments.Overshoot() * arguments.gradientBound, arguments.Overshoot() * arguments.curvatureBound)
    , m_PairCodec(arguments.Overshoot() * arguments.curvatureBound, arguments.Overshoot() * arguments.curvatureBound)
  {
    for (unsigned int k = 0; k < D; ++k)
    {
      m_Step[k] = static_cast<T>(m_Grid.step[k]);
      m_PerStep[k] = 1 / m_Step[k];
    }
  }

  // The points: x, then x + e_k for each k, then for each (k, j) either x + e_k - e_j or, where j = k, x - e_k.
  static constexpr unsigned int
  Forward(unsigned int k)
  {
    return 1 + k;
  }

  static constexpr unsigned int
  Across(unsigned int k, unsigned int j)
  {
    return 1 + D + k * D + j;
  }

  template <bool Tested>
  static HWY_INLINE Vector<T>
                    Where(Vector<T> difference, Vector<T> value)
  {
    return Tested ? hn::IfThenElseZero(Exists(difference), value) : value;
  }

  HWY_INLINE Vector<T>
             OverLevel(T factor, const Between & between, Offset i) const
  {
    return Levelled ? Splat<T>(factor) * Get(between.perLevel + i) : Splat<T>(factor);
  }

  HWY_INLINE Vector<T>
             TimesLevel(T factor, Offset x) const
  {
    return Levelled ? Splat<T>(factor) * m_Guide.Level(x) : Splat<T>(factor);
  }

  HWY_INLINE TStored *
  Stored(unsigned int couple, Offset x) const
  {
    return m_Stored + couple * m_CoupleStride + x * Codec::Length;
  }

  HWY_INLINE Couple<T>
             Previous(const Codec & codec, const TStored * stored) const
  {
    hwy::Prefetch(stored + m_ToNextRow);
    return codec.Read(stored);
  }

  /** The difference along k, less the trend's, at the pixel or one step back along j. */
  HWY_INLINE Vector<T>
             Here(unsigned int k, Offset x) const
  {
    const auto difference = m_Stencil.Here(k, x);
    return Whole || !m_Guide.HasTrend() ? difference
                                        : hn::NegMulAdd(Splat<T>(m_Step[k]), m_Guide.TrendHere(k, x), difference);
  }

  HWY_INLINE Vector<T>
             Behind(unsigned int k, unsigned int j, Offset x) const
  {
    const auto difference = m_Stencil.Behind(k, j, x);
    return Whole || !m_Guide.HasTrend() ? difference
                                        : hn::NegMulAdd(Splat<T>(m_Step[k]), m_Guide.TrendBehind(k, j, x), difference);
  }

  template <typename TLoop>
  HWY_INLINE void
  Loop(Between & between, Offset begin) const
  {
    const Offset end = std::min(begin + Stretch, m_Width);
    for (Offset x = begin; x < end; x += Lanes<T>)
    {
      for (const Offset inner = end - Lanes<T>; Whole && x > 0 && x < inner; x += Lanes<T>)
      {
        this->At<false>(TLoop{}, between, x, x - begin);
      }
      this->At<true>(TLoop{}, between, x, x - begin);
    }
  }

  template <bool Tested>
  HWY_INLINE void
  At(FindSlopes, Between & between, Offset x, Offset i) const
  {
    if constexpr (Levelled)
    {
      Put(Splat<T>(1) / m_Guide.Level(x), between.perLevel + i);
    }
    Vector<T> a[D];
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto here = this->Here(k, x);
      const auto p = Where<Tested>(here, here) * this->OverLevel(m_PerStep[k], between, i);
      a[k] = hn::MulAdd(Splat<T>(m_Arguments.gradientPenalty), p, m_AxisCodec.Read(this->Stored(k, x)).first);
      Put(p, between.slope[k] + i);
    }
    Put(BallFactor<T, D>(a, m_Arguments.gradientBound), between.ballFactor + i);
  }

  template <bool Tested, unsigned int K>
  HWY_INLINE void
  At(StepAxis<K>, Between & between, Offset x, Offset i) const
  {
    const auto relaxation = Splat<T>(m_Arguments.relaxation);
    const auto [a, y] = this->Previous(m_AxisCodec, this->Stored(K, x));
    const auto p = Get(between.slope[K] + i);
    const auto behind = this->Behind(K, K, x);
    const auto g = hn::NegMulAdd(Where<Tested>(behind, behind), this->OverLevel(m_PerStep[K], between, i), p) *
                   Splat<T>(m_Arguments.hessianPenalty * m_PerStep[K]);
    const auto nextY = Clip(y + g, Splat<T>(m_Arguments.curvatureBound) / hn::MulAdd(p, p, Splat<T>(1)));
    const auto nextA = Get(between.ballFactor + i) * hn::MulAdd(Splat<T>(m_Arguments.gradientPenalty), p, a);
    const auto stepY = nextY - y;
    const auto stepA = nextA - a;
    m_AxisCodec.Write(hn::MulAdd(relaxation, stepA, a), hn::MulAdd(relaxation, stepY, y), this->Stored(K, x));
    Put(g - stepY, between.swept[K] + i);
    Put(nextA + stepA, between.gradient[K] + i);
    Put(nextY + stepY, between.diagonal[K] + i);
  }

  template <bool Tested, unsigned int K, unsigned int J>
  HWY_INLINE void
  At(StepDiagonals<K, J>, Between & between, Offset x, Offset i) const
  {
    const auto      relaxation = Splat<T>(m_Arguments.relaxation);
    const auto      twiceBound = Splat<T>(2 * m_Arguments.curvatureBound);
    const auto      halfStep = Splat<T>(DiagonalStep<D> / 2);
    const T         perArea = m_PerStep[K] * m_PerStep[J];
    TStored * const stored = this->Stored(D + K + J - 1, x);

    const auto twistK = this->Here(K, x) - this->Behind(K, J, x);
    const auto twistJ = this->Here(J, x) - this->Behind(J, K, x);
    const auto mixed = (Where<Tested>(twistK, twistK) + Where<Tested>(twistJ, twistJ)) *
                       this->OverLevel(m_Arguments.hessianPenalty * perArea, between, i);
    const auto trace = Get(between.swept[K] + i) + Get(between.swept[J] + i);
    const auto sum = Get(between.slope[K] + i) + Get(between.slope[J] + i);
    const auto gap = Get(between.slope[K] + i) - Get(between.slope[J] + i);
    const auto [rising, falling] = this->Previous(m_PairCodec, stored);
    const auto up =
      Clip(hn::MulAdd(halfStep, trace + mixed, rising), twiceBound / hn::MulAdd(sum, sum, Splat<T>(2))) - rising;
    const auto down =
      Clip(hn::MulAdd(halfStep, trace - mixed, falling), twiceBound / hn::MulAdd(gap, gap, Splat<T>(2))) - falling;
    m_PairCodec.Write(hn::MulAdd(relaxation, up, rising), hn::MulAdd(relaxation, down, falling), stored);

    const auto plus = hn::MulAdd(Splat<T>(0.5), rising, up);
    const auto minus = hn::MulAdd(Splat<T>(0.5), falling, down);
    Put(Get(between.diagonal[K] + i) + (plus + minus), between.diagonal[K] + i);
    Put(Get(between.diagonal[J] + i) + (plus + minus), between.diagonal[J] + i);
    const auto across = (minus - plus) * this->TimesLevel(perArea, x);
    Put(Where<Tested>(twistK, across), m_Points[Across(K, J)] + x);
    Put(Where<Tested>(twistJ, across), m_Points[Across(J, K)] + x);
  }

  template <bool Tested>
  HWY_INLINE void
  At(Spread, Between & between, Offset x, Offset i) const
  {
    auto centre = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto bend = Get(between.diagonal[k] + i) * this->TimesLevel(m_PerStep[k] * m_PerStep[k], x);
      const auto pull = hn::MulAdd(Get(between.gradient[k] + i), this->TimesLevel(m_PerStep[k], x), bend);
      auto       forward = Where<Tested>(this->Here(k, x), pull);
      auto       back = Where<Tested>(this->Behind(k, k, x), bend);
      centre -= back;
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        if (j != k)
        {
          forward -= Get(m_Points[Across(k, j)] + x);
          back -= Get(m_Points[Across(j, k)] + x);
        }
      }
      centre -= forward;
      Put(forward, m_Points[Forward(k)] + x);
      Put(back, m_Points[Across(k, k)] + x);
    }
    Put(centre, m_Points[0] + x);
  }

  /** One pass for each row that the points lie in. */
  HWY_INLINE void
  SubtractPoints(Offset y, Offset z) const
  {
    const Field<T> & residual = *m_Arguments.residual;
    const auto       forward = [](unsigned int k) { return Point{ Forward(k), { k } }; };
    const auto       back = [](unsigned int j) { return Point{ Across(j, j), { Shift::None, j } }; };
    const auto       across = [](unsigned int k, unsigned int j) { return Point{ Across(k, j), { k, j } }; };
    m_Points.Subtract(residual, y, z, { Point{ 0, {} }, forward(0), back(0) });
    ITK_TNC_UNROLL
    for (unsigned int k = 1; k < D; ++k)
    {
      m_Points.Subtract(residual, y, z, { forward(k), across(k, 0) });
      m_Points.Subtract(residual, y, z, { back(k), across(0, k) });
      if constexpr (D == 3)
      {
        m_Points.Subtract(residual, y, z, { across(k, 3 - k) });
      }
    }
  }

  const FastArguments<T> m_Arguments; // A copy cannot alias the stores.
  const Grid &           m_Grid;
  const Offset           m_Width;
  const Offset           m_CoupleStride;
  const Offset           m_ToNextRow;
  TStored * const        m_Stored;
  const Stencil<T, D>    m_Stencil;
  const GuideRows<T, D>  m_Guide;
  const Contributions<T> m_Points;
  const Codec            m_AxisCodec;
  const Codec            m_PairCodec;
  T                      m_Step[D];
  T                      m_PerStep[D];
};

template <typename T>
HWY_INLINE bool
HasWholeStencil(const FastArguments<T> & arguments, Offset y, Offset z)
{
  const auto [width, height, depth] = arguments.solution->GetGrid().size;
  const Offset reach = arguments.solution->GetGrid().dimension - 2;
  bool         whole = !arguments.guide.trend && y > 0 && y + 1 < height && z >= reach && z + reach < depth;
  for (Offset slice = z - reach; whole && slice <= z + reach; ++slice)
  {
    const uint8_t * const rows = arguments.wholeRows + slice * height + y;
    whole = rows[-1] && rows[0] && rows[1];
  }
  return whole;
}

template <typename T, unsigned int D>
void
FastSubsteps(const FastArguments<T> & arguments, Offset y, Offset z, T * scratch)
{
  if constexpr (std::is_same_v<T, float>)
  {
    if (arguments.compactMultipliers)
    {
      const auto whole =
        arguments.guide.level ? FastRow<T, D, int32_t, true, true>::Run : FastRow<T, D, int32_t, true, false>::Run;
      (HasWholeStencil(arguments, y, z) ? whole : FastRow<T, D, int32_t, false, true>::Run)(
        arguments, arguments.compactMultipliers, y, z, scratch);
      return;
    }
  }
  FastRow<T, D, T, false, true>::Run(arguments, arguments.multipliers, y, z, scratch);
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
