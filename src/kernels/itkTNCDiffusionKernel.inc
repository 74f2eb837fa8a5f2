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
// One pass of the blurs behind the solvers' start, the local brightness and the trend.

/** The row of a field some way along an axis. It needs no ghosts. */
template <typename T>
class DistantRow
{
public:
  HWY_INLINE
  DistantRow(const Field<T> & field, Offset y, Offset z, unsigned int axis, Offset distance)
    : m_Row(field.ReadRow(y + (axis == 1 ? distance : 0), z + (axis == 2 ? distance : 0)))
    , m_Shift(axis == 0 ? distance : 0)
    , m_Width(field.GetGrid().size[0])
    , m_Periodic(field.GetGrid().periodic)
  {}

  HWY_INLINE Vector<T>
             At(Offset x) const
  {
    const Offset first = x + m_Shift;
    if (m_Shift == 0 || (first >= 0 && first + Lanes<T> <= m_Width))
    {
      return Get(m_Row + first);
    }
    T values[Lanes<T>];
    for (Offset i = first; i < first + Lanes<T>; ++i)
    {
      const bool inside = i >= 0 && i < m_Width;
      values[i - first] = inside ? m_Row[i] : (m_Periodic ? m_Row[Wrap(i, m_Width)] : Field<T>::Missing);
    }
    return Get(values);
  }

private:
  const T * m_Row;
  Offset    m_Shift;
  Offset    m_Width;
  bool      m_Periodic;
};

/** Each pixel takes in `rate` of its differences from the two that lie a stride away. Nothing flows along the trend,
 * nor through differences well above the edge times the level. */
template <typename T>
void
Diffuse(const DiffusionArguments<T> & arguments, T * to, Offset y, Offset z)
{
  const auto [from, guide, axis, stride, rate, edge] = arguments;
  const T * const     row = from->Row(y, z);
  const T * const     level = guide.level ? guide.level->Row(y, z) : nullptr;
  const Field<T> &    trend = guide.trend ? guide.trend[axis] : *from;
  const DistantRow<T> neighbours[2] = { { *from, y, z, axis, stride }, { *from, y, z, axis, -stride } };
  // The trend's first and last steps on the way to each neighbour stand in for all of them.
  const DistantRow<T> steps[2][2] = { { { trend, y, z, axis, 0 }, { trend, y, z, axis, stride - 1 } },
                                      { { trend, y, z, axis, -1 }, { trend, y, z, axis, -stride } } };
  const double        half = static_cast<double>(stride) * from->GetGrid().step[axis] / 2;
  const auto          inverseEdge = Splat<T>(edge > 0 ? 1 / edge : 0);
  const Offset        width = from->GetGrid().size[0];
  for (Offset x = 0; x < width; x += Lanes<T>)
  {
    const auto centre = Get(row + x);
    const auto perEdge = level ? inverseEdge * Reciprocal<T>(hn::Max(Get(level + x), Splat<T>(1e-12))) : inverseEdge;
    auto       flow = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int side = 0; side < 2; ++side)
    {
      auto difference = neighbours[side].At(x) - centre;
      if (guide.trend)
      {
        difference -= Splat<T>(side == 0 ? half : -half) * (steps[side][0].At(x) + steps[side][1].At(x));
      }
      difference = OrZero(difference);
      if (edge > 0)
      {
        const auto ratio = Clip(difference * perEdge, Splat<T>(1e6));
        flow = hn::MulAdd(difference, Lorentzian<T>(ratio * ratio), flow);
      }
      else
      {
        flow += difference;
      }
    }
    Put(hn::MulAdd(Splat<T>(rate), flow, centre), to + x);
  }
}
