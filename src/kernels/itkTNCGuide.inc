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
// A pixel's terms are those of the plain model for (p - trend) / level, times the level. So the substeps work on slopes
// in those units, with the same weights everywhere, and their multipliers keep the same bounds.

template <typename T, unsigned int D>
class GuideRows
{
public:
  HWY_INLINE
  GuideRows(const Guide<T> & guide, Offset y, Offset z)
    : m_Level(guide.level ? guide.level->Row(y, z) : nullptr)
    , m_HasTrend(guide.trend != nullptr)
  {
    for (unsigned int k = 0; m_HasTrend && k < D; ++k)
    {
      m_Here[k] = guide.trend[k].Row(y, z);
      for (unsigned int j = 0; j < D; ++j)
      {
        m_Behind[k][j] = Shifted(guide.trend[k], y, z, { Shift::None, j });
      }
    }
  }

  HWY_INLINE bool
  HasTrend() const
  {
    return m_HasTrend;
  }

  HWY_INLINE Vector<T>
             TrendHere(unsigned int k, Offset x) const
  {
    return Get(m_Here[k] + x);
  }

  HWY_INLINE Vector<T>
             TrendBehind(unsigned int k, unsigned int j, Offset x) const
  {
    return Get(m_Behind[k][j] + x);
  }

  HWY_INLINE Vector<T>
             Level(Offset x) const
  {
    // A row's padding holds zeros.
    return m_Level ? hn::Max(Get(m_Level + x), Splat<T>(1e-12)) : Splat<T>(1);
  }

  /** For the slope along one axis at the pixel itself. */
  HWY_INLINE Vector<T>
             Normalised(Vector<T> slope, unsigned int k, Offset x) const
  {
    slope = m_HasTrend ? slope - Get(m_Here[k] + x) : slope;
    return m_Level ? slope * Reciprocal<T>(Level(x)) : slope;
  }

  HWY_INLINE void
  Normalise(Slopes<T, D> & p, Offset x) const
  {
    if (m_HasTrend)
    {
      ITK_TNC_UNROLL
      for (unsigned int k = 0; k < D; ++k)
      {
        p.here[k] -= Get(m_Here[k] + x);
        ITK_TNC_UNROLL
        for (unsigned int j = 0; j < D; ++j)
        {
          p.behind[k][j] -= Get(m_Behind[k][j] + x);
        }
      }
    }
    if (m_Level)
    {
      Scale(p, Reciprocal<T>(Level(x)));
    }
  }

  /** Brings a derivative by the normalised slopes back to the image's units. */
  HWY_INLINE void
  Restore(Slopes<T, D> & flux, Offset x) const
  {
    if (m_Level)
    {
      Scale(flux, Level(x));
    }
  }

private:
  static HWY_INLINE void
  Scale(Slopes<T, D> & p, Vector<T> factor)
  {
    ITK_TNC_UNROLL
    for (unsigned int k = 0; k < D; ++k)
    {
      p.here[k] *= factor;
      ITK_TNC_UNROLL
      for (unsigned int j = 0; j < D; ++j)
      {
        p.behind[k][j] *= factor;
      }
    }
  }

  const T * m_Level;
  bool      m_HasTrend;
  const T * m_Here[D]{};
  const T * m_Behind[D][D]{};
};
