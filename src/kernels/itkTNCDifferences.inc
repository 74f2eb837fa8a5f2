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
// The differences p = grad+ v and H = grad- p, and their adjoints. A difference that touches a NaN counts as zero.

/** The distinct pairs of axes. The first one alone serves in 2D. */
template <unsigned int D>
constexpr unsigned int Pairs = D *(D - 1) / 2;
constexpr unsigned int PairFirst[3] = { 0, 0, 1 };
constexpr unsigned int PairSecond[3] = { 1, 2, 2 };

/** A symmetric matrix; t' H t sees no more of H than its symmetric part. */
template <typename T, unsigned int D>
struct Symmetric
{
  // An implicit constructor would lack the vector target's attribute, which GCC needs on ARM.
  HWY_INLINE
  Symmetric() {}

  Vector<T> diagonal[D];
  Vector<T> mixed[Pairs<D>];
};

/** What a pixel's H is made of: p_k at the pixel, and one step back along each axis j. */
template <typename T, unsigned int D>
struct Slopes
{
  HWY_INLINE
  Slopes() {}

  Vector<T> here[D];
  Vector<T> behind[D][D];
};

/** The row one step forward along one axis and one step back along another; an axis of 3 stands for no step. */
struct Shift
{
  static constexpr unsigned int None = 3;

  unsigned int forward{ None };
  unsigned int back{ None };

  constexpr Offset
  Along(unsigned int axis) const
  {
    return Offset{ forward == axis } - Offset{ back == axis };
  }
};

template <typename T>
HWY_INLINE const T *
Shifted(const Field<T> & field, Offset y, Offset z, Shift shift)
{
  return field.ReadRow(y + shift.Along(1), z + shift.Along(2)) + shift.Along(0);
}

template <typename T, unsigned int D>
class Differences
{
public:
  HWY_INLINE explicit Differences(const Grid & grid)
  {
    for (unsigned int k = 0; k < D; ++k)
    {
      m_InverseStep[k] = static_cast<T>(1 / grid.step[k]);
    }
  }

  HWY_INLINE Vector<T>
             PerStep(Vector<T> value, unsigned int axis) const
  {
    return value * hn::Set(Tag<T>(), m_InverseStep[axis]);
  }

  /** H_kj = (p_k(x) - p_k(x - e_j)) / h_j. Beyond a face p_k is zero along k, and mirrored along the other axes. */
  HWY_INLINE Symmetric<T, D>
             Hessian(const Slopes<T, D> & p) const
  {
    Symmetric<T, D> h;
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      h.diagonal[k] = PerStep(OrZero(p.here[k]) - OrZero(p.behind[k][k]), k);
    }
    ITK_TNC_UNROLL
    for (unsigned int m = 0; m < Pairs<D>; ++m)
    {
      const unsigned int k = PairFirst[m];
      const unsigned int j = PairSecond[m];
      h.mixed[m] = Splat<T>(0.5) *
                   (PerStep(OrZero(p.here[k] - p.behind[k][j]), j) + PerStep(OrZero(p.here[j] - p.behind[j][k]), k));
    }
    return h;
  }

  /** The derivative of <a, p> + <W, H(p)> by each entry of p, which tells which of them exist. */
  HWY_INLINE Slopes<T, D>
             Adjoint(const Slopes<T, D> & p, const Vector<T> (&a)[D], const Symmetric<T, D> & w) const
  {
    Slopes<T, D> result;
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      const auto along = PerStep(w.diagonal[k], k);
      result.here[k] = hn::IfThenElseZero(Exists(p.here[k]), a[k] + along);
      result.behind[k][k] = hn::IfThenElseZero(Exists(p.behind[k][k]), hn::Neg(along));
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        if (j != k)
        {
          const auto across = hn::IfThenElseZero(Exists(p.here[k] - p.behind[k][j]), PerStep(w.mixed[k + j - 1], j));
          result.here[k] += across;
          result.behind[k][j] = hn::Neg(across);
        }
      }
    }
    return result;
  }

private:
  T m_InverseStep[D];
};

/** The rows of v that one row's p and H read. */
template <typename T, unsigned int D>
class Stencil
{
public:
  HWY_INLINE
  Stencil(const Field<T> & v, Offset y, Offset z)
  {
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      m_Forward[k] = Shifted(v, y, z, { k });
      m_Back[k] = Shifted(v, y, z, { Shift::None, k });
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        m_Across[k][j] = Shifted(v, y, z, { k, j });
      }
    }
  }

  /** v(x + e_k) - v(x) */
  HWY_INLINE Vector<T>
             Here(unsigned int k, Offset x) const
  {
    return Get(m_Forward[k] + x) - Get(m_Across[0][0] + x);
  }

  /** The same at x - e_j. */
  HWY_INLINE Vector<T>
             Behind(unsigned int k, unsigned int j, Offset x) const
  {
    return Get((j == k ? m_Across[0][0] : m_Across[k][j]) + x) - Get(m_Back[j] + x);
  }

  HWY_INLINE Slopes<T, D>
             SlopesAt(const Differences<T, D> & differences, Offset x) const
  {
    Slopes<T, D> p;
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p.here[k] = differences.PerStep(this->Here(k, x), k);
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        p.behind[k][j] = differences.PerStep(this->Behind(k, j, x), k);
      }
    }
    return p;
  }

private:
  const T * m_Forward[D];
  const T * m_Back[D];
  const T * m_Across[D][D];
};

/** A point of a stencil: its row of contributions, and where it lies. */
struct Point
{
  unsigned int number;
  Shift        shift;
};

/** Collects what a row contributes to the points of a stencil, then subtracts it from their rows. With that, a
 * multiplier is read and written once an iteration, and never by a neighbour. */
template <typename T>
class Contributions
{
public:
  HWY_INLINE
  Contributions(const Grid & grid, T * scratch)
    : m_First(scratch + MaximumLanes)
    , m_Stride(grid.PaddedWidth() + 2 * MaximumLanes)
  {}

  HWY_INLINE T *
  operator[](unsigned int point) const
  {
    return m_First + point * m_Stride;
  }

  /** The points lie in one row. */
  template <size_t N>
  HWY_INLINE void
  Subtract(const Field<T> & target, Offset y, Offset z, const Point (&points)[N]) const
  {
    T * const row = target.FindRow(y + points[0].shift.Along(1), z + points[0].shift.Along(2));
    if (!row)
    {
      return;
    }
    const Grid & grid = target.GetGrid();
    const Offset width = grid.size[0];
    const T *    shifted[N];
    for (size_t i = 0; i < N; ++i)
    {
      T * const values = (*this)[points[i].number];
      shifted[i] = values - points[i].shift.Along(0);
      if (shifted[i] != values)
      {
        values[-1] = grid.periodic ? values[width - 1] : 0;
        values[width] = grid.periodic ? values[0] : 0;
      }
    }
    for (Offset x = 0; x < width; x += Lanes<T>)
    {
      auto value = Get(row + x);
      ITK_TNC_UNROLL
      for (const T * values : shifted)
      {
        value -= Get(values + x);
      }
      Put(value, row + x);
    }
  }

private:
  T *    m_First;
  Offset m_Stride;
};
