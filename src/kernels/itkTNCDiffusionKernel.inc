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

  template <bool Inside>
  HWY_INLINE Vector<T>
             At(Offset x) const
  {
    const Offset first = x + m_Shift;
    if (Inside || m_Shift == 0)
    {
      return Get(m_Row + first);
    }
    if (!m_Periodic && std::abs(m_Shift) < MaximumLanes)
    {
      const auto places = hn::Iota(Tag<T>(), 0);
      const auto exists = hn::And(places > Splat<T>(static_cast<double>(-first - 1)),
                                  places < Splat<T>(static_cast<double>(m_Width - first)));
      return hn::IfThenElse(exists, Get(m_Row + first), Splat<T>(Field<T>::Missing));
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
template <typename T, bool Inside>
HWY_INLINE void
DiffuseOn(const DiffusionArguments<T> & arguments, T * to, Offset y, Offset z, Offset begin, Offset end)
{
  const auto [from, guide, axis, stride, rate, edge] = arguments;
  const T * const     row = from->Row(y, z);
  const T * const     level = guide.level ? guide.level->Row(y, z) : nullptr;
  const DistantRow<T> neighbours[2] = { { *from, y, z, axis, stride }, { *from, y, z, axis, -stride } };
  const double        half = static_cast<double>(stride) * from->GetGrid().step[axis] / 2;
  const auto          inverseEdge = Splat<T>(edge > 0 ? 1 / edge : 0);
  // The trend's first and last steps on the way to each neighbour stand in for all of them.
  DistantRow<T> steps[4] = { neighbours[0], neighbours[0], neighbours[0], neighbours[0] };
  for (size_t i = 0; guide.trend && i < 4; ++i)
  {
    steps[i] = { guide.trend[axis], y, z, axis, std::array<Offset, 4>{ 0, stride - 1, -1, -stride }[i] };
  }
  for (Offset x = begin; x < end; x += Lanes<T>)
  {
    const auto centre = Get(row + x);
    const auto perEdge = level ? inverseEdge / hn::Max(Get(level + x), Splat<T>(1e-12)) : inverseEdge;
    auto       flow = Splat<T>(0);
    ITK_TNC_UNROLL
    for (unsigned int side = 0; side < 2; ++side)
    {
      auto difference = neighbours[side].template At<Inside>(x) - centre;
      if (guide.trend)
      {
        difference -= Splat<T>(side == 0 ? half : -half) *
                      (steps[2 * side].template At<Inside>(x) + steps[2 * side + 1].template At<Inside>(x));
      }
      difference = OrZero(difference);
      const auto ratio = difference * perEdge;
      flow += difference / hn::MulAdd(ratio * ratio, ratio * ratio, Splat<T>(1));
    }
    Put(hn::MulAdd(Splat<T>(rate), flow, centre), to + x);
  }
}

template <typename T>
void
Diffuse(const DiffusionArguments<T> & arguments, T * to, Offset y, Offset z)
{
  const Offset width = arguments.from->GetGrid().size[0];
  const Offset reach = arguments.axis == 0 ? arguments.stride : 0;
  const Offset begin = std::min(RoundUp(reach, Lanes<T>), width);
  const Offset end = reach == 0 ? width : std::max((width - reach) / Lanes<T> * Lanes<T>, begin);
  DiffuseOn<T, true>(arguments, to, y, z, begin, end);
  for (size_t side = 0; reach > 0 && side < 2; ++side)
  {
    DiffuseOn<T, false>(arguments, to, y, z, side == 0 ? 0 : end, side == 0 ? begin : width);
  }
}
