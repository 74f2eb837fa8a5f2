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
#include "solvers/itkTNCRefinement.h"

#include "kernels/itkTNCGroupKernels.h"
#include "kernels/itkTNCKernels.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr Offset Area = GroupArguments::Area;

double
Cosine(Offset frequency, Offset position, Offset side)
{
  const auto length = static_cast<double>(side);
  return std::sqrt((frequency == 0 ? 1 : 2) / length) *
         std::cos(Pi * static_cast<double>(frequency) * (static_cast<double>(position) + 0.5) / length);
}

/** The transforms, the window and the noise's power in each coefficient. */
void
Tabulate(GroupArguments & arguments, bool cubes, const Model & model, double strength)
{
  const Offset side = cubes ? 4 : 8;
  const Offset width = Area / side;
  for (Offset i = 0; i < side * side; ++i)
  {
    arguments.acrossRows[i] = static_cast<float>(Cosine(i / side, i % side, side));
    arguments.backAcrossRows[i] = static_cast<float>(Cosine(i % side, i / side, side));
  }
  for (Offset position = 0; position < width; ++position)
  {
    for (Offset frequency = 0; frequency < width; ++frequency)
    {
      arguments.alongRows[position * width + frequency] = arguments.backAlongRows[frequency * width + position] =
        static_cast<float>(Cosine(frequency % side, position % side, side) *
                           (cubes ? Cosine(frequency / side, position / side, side) : 1));
    }
  }
  for (Offset i = 0; i < Area; ++i)
  {
    const auto taper = [side](Offset k) {
      return std::pow(std::sin(Pi * (static_cast<double>(k) + 0.5) / static_cast<double>(side)), 0.8);
    };
    arguments.window[i] = static_cast<float>(taper(i % side) * taper(i / side % side) * (cubes ? taper(i / width) : 1));
    // A short cosine also takes in the frequencies beside its own.
    double power = 0;
    for (const double u : { -0.45, 0.45 })
    {
      for (const double v : { -0.45, 0.45 })
      {
        const double radius = std::hypot(static_cast<double>(i % side) + u, static_cast<double>(i / side % side) + v);
        power += model.spectrum.At(radius / static_cast<double>(side)) / 4;
      }
    }
    arguments.noisePower[i] = static_cast<float>(strength * power);
  }
}
} // namespace

/** The wanted pixels and their surroundings, in sigmas and with the axes in the refinement's order. */
struct Refinement::Canvas
{
  static constexpr Offset Layers = 5;

  Canvas(const Refinement & refinement, const Point & wanted)
  {
    for (unsigned int k = 0; k < 3; ++k)
    {
      margin[k] = refinement.Reach(refinement.m_Order[k]);
      size[k] = wanted[refinement.m_Order[k]] + 2 * margin[k];
    }
    // The search reads whole vectors.
    stride = { 1, size[0] + 8, (size[0] + 8) * size[1] };
  }

  Offset
  Length() const
  {
    return stride[2] * size[2];
  }

  Grid
  Rows() const
  {
    return { size[2] > 1 ? 3U : 2U, size };
  }

  /** Continues the pilot into missing pixels and beyond faces, a pixel a round, so that blocks there can be compared.
   */
  void
  Continue(float * pilot, float * spare, Offset rounds, const Team & team) const
  {
    for (Offset round = 0; round < 2 * ((rounds + 1) / 2); ++round, std::swap(pilot, spare))
    {
      team.ForEachRow(this->Rows(), [&](Offset y, Offset z, unsigned int) {
        const Offset row = y * stride[1] + z * stride[2];
        std::copy_n(pilot + row, size[0], spare + row);
        for (Point at{ 0, y, z }; at[0] < size[0]; ++at[0])
        {
          if (const Offset i = row + at[0]; std::isnan(pilot[i]))
          {
            float sum = 0;
            float count = 0;
            for (unsigned int k = 0; k < 2 * axes; ++k)
            {
              const Offset step = k % 2 ? 1 : -1;
              if (at[k / 2] + step >= 0 && at[k / 2] + step < size[k / 2] &&
                  !std::isnan(pilot[i + step * stride[k / 2]]))
              {
                sum += pilot[i + step * stride[k / 2]];
                ++count;
              }
            }
            spare[i] = count > 0 ? sum / count : pilot[i];
          }
        }
      });
    }
  }

  Point        margin{};
  Point        size{};
  Point        stride{};
  unsigned int axes{ 2 }; // of a block
};

Refinement::Refinement(const Geometry & geometry)
  : m_Order(geometry.FinestAxes())
{
  const Grid frame = geometry.FrameGrid();
  const auto [along, across, through] = m_Order;
  m_Fits = frame.size[across] >= 4;
  m_HasCubes = m_Fits && frame.size[through] >= 4 && frame.step[through] < 1.75 * frame.step[along];
  if (m_HasCubes)
  {
    m_Block = { 4, 4, 4 };
    m_Step = { 3, 3, 3 };
    m_Radius = { 3, 3, 3 };
  }
  else if (m_Fits)
  {
    // Thick slices are searched, but no block spans them.
    const bool isVolume = frame.size[through] > 1;
    m_Block = { 8, 8, 1 };
    m_Step = { 4, 4, 1 };
    m_Radius = isVolume ? Point{ 7, 5, 1 } : Point{ 7, 7, 0 };
  }
}

Offset
Refinement::Reach(unsigned int axis) const
{
  const auto k = std::find(m_Order.begin(), m_Order.end(), axis) - m_Order.begin();
  return 2 * m_Radius[k] + m_Block[k] - 1;
}

size_t
Refinement::Bytes(const Grid & grid) const
{
  return Canvas::Layers * Canvas(*this, grid.size).Length() * sizeof(float);
}

template <typename T>
void
Refinement::Apply(const Fields<T> &                   fields,
                  const Model &                       model,
                  double                              strength,
                  const Team &                        team,
                  const std::function<void(double)> & onProgress) const
{
  const double sigma = model.noiseSigma / model.intensityScale;
  if (!m_Fits || model.refinement.share == 0 || !std::isnormal(static_cast<float>(sigma)))
  {
    return;
  }
  const Grid & grid = fields.data.GetGrid();
  Canvas       canvas(*this, fields.size);
  canvas.axes = m_HasCubes ? 3 : 2;
  const auto    memory = MakeBuffer<float>(Canvas::Layers * canvas.Length());
  float * const pilot = memory.get();
  float * const removed = pilot + canvas.Length();
  float * const likeness = removed + canvas.Length();
  float * const sums = likeness + canvas.Length();
  float * const weights = sums + canvas.Length();
  const auto    indexOf = [&](const Point & at) { return at[0] + at[1] * canvas.stride[1] + at[2] * canvas.stride[2]; };
  // The field's value at a point of the canvas, or null.
  const auto find = [&](const Field<T> & field, const Point & at) -> T * {
    Point point{};
    for (unsigned int k = 0; k < 3; ++k)
    {
      const unsigned int axis = m_Order[k];
      const Offset       index = fields.begin[axis] + at[k] - canvas.margin[k];
      point[axis] = Wrap(index, grid.size[axis]);
      if (point[axis] != index && !grid.periodic)
      {
        return nullptr;
      }
    }
    return field.Row(point[1], point[2]) + point[0];
  };

  team.ForEachRow(canvas.Rows(), [&](Offset y, Offset z, unsigned int) {
    for (Point at{ 0, y, z }; at[0] < canvas.size[0]; ++at[0])
    {
      const T * const v = find(fields.solution, at);
      const T         gap = v ? *find(fields.data, at) - *v : Field<T>::Missing;
      pilot[indexOf(at)] = !v || std::isnan(gap) ? Field<float>::Missing : static_cast<float>(*v / sigma);
      removed[indexOf(at)] = std::isnan(gap) ? 0 : static_cast<float>(gap / sigma);
    }
  });
  canvas.Continue(pilot, likeness, m_Block[0] / 2, team);
  // Blocks are compared with some of their noise, since the pilot has lost the texture that tells them apart.
  const float noiseInLikeness = m_HasCubes ? 0.4F : 1.0F;
  team.ForEachRow(canvas.Rows(), [&](Offset y, Offset z, unsigned int) {
    const Offset row = indexOf({ 0, y, z });
    std::transform(pilot + row, pilot + row + canvas.size[0], removed + row, likeness + row, [=](float v, float gap) {
      return v + noiseInLikeness * gap;
    });
  });

  // Of blocks that are equally alike, the nearest are taken.
  std::vector<float> penalties;
  for (Offset z = -m_Radius[2]; z <= m_Radius[2]; ++z)
  {
    for (Offset y = -m_Radius[1]; y <= m_Radius[1]; ++y)
    {
      for (Offset x = -m_Radius[0]; x < GroupArguments::SearchWidth(m_Radius[0]) - m_Radius[0]; ++x)
      {
        penalties.push_back(x > m_Radius[0] ? HUGE_VALF : 1e-5F * static_cast<float>(x * x + y * y + z * z));
      }
    }
  }
  GroupArguments arguments{ pilot,
                            removed,
                            likeness,
                            sums,
                            weights,
                            canvas.stride,
                            m_Radius,
                            penalties.data(),
                            {},
                            {},
                            {},
                            {},
                            {},
                            {},
                            model.refinement.meanNoise,
                            model.refinement.deviationNoise,
                            model.refinement.keptPilot };
  Tabulate(arguments, m_HasCubes, model, strength);

  // The references are those blocks of the lattice whose groups can reach a wanted pixel.
  Point first{};
  Grid  lattice = canvas.Rows();
  for (unsigned int k = 0; k < 3; ++k)
  {
    const unsigned int axis = m_Order[k];
    first[k] = m_Radius[k] + Wrap(canvas.margin[k] - m_Radius[k] - fields.begin[axis] - fields.origin[axis], m_Step[k]);
    lattice.size[k] = (canvas.size[k] - m_Radius[k] - m_Block[k] - first[k]) / m_Step[k] + 1;
  }
  const GroupKernel filter = SelectGroupKernel(m_HasCubes);
  const auto        filterRow = [&](Offset y, Offset z, unsigned int) {
    for (Offset x = 0; x < lattice.size[0]; ++x)
    {
      const Point at{ first[0] + x * m_Step[0], first[1] + y * m_Step[1], first[2] + z * m_Step[2] };
      const Point middle{ at[0] + m_Block[0] / 2, at[1] + m_Block[1] / 2, at[2] + m_Block[2] / 2 };
      if (!std::isnan(pilot[indexOf(middle)]))
      {
        const T * const level = fields.level ? find(*fields.level, middle) : nullptr;
        filter(arguments, indexOf(at), level ? static_cast<float>(*level) : 1);
      }
    }
  };
  team.ForEachRowExclusively(lattice, filterRow, onProgress);

  const double share = model.refinement.share;
  team.ForEachRow(canvas.Rows(), [&](Offset y, Offset z, unsigned int) {
    const auto isWanted = [&](Offset index, unsigned int k) {
      return index >= canvas.margin[k] && index < canvas.size[k] - canvas.margin[k];
    };
    for (Point at{ canvas.margin[0], y, z }; isWanted(at[0], 0) && isWanted(y, 1) && isWanted(z, 2); ++at[0])
    {
      *find(fields.solution, at) += static_cast<T>(share * sigma * sums[indexOf(at)] / (weights[indexOf(at)] + 1e-6F));
    }
  });
}

template void
Refinement::Apply(const Fields<float> &, const Model &, double, const Team &, const std::function<void(double)> &)
  const;
template void
Refinement::Apply(const Fields<double> &, const Model &, double, const Team &, const std::function<void(double)> &)
  const;
} // namespace itk::tnc::detail
