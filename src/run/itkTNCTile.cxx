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
#include "run/itkTNCTile.h"

#include "noise/itkTNCRician.h"
#include "run/itkTNCBlending.h"
#include "run/itkTNCChannelReader.h"
#include "solvers/itkTNCDeconvolutionSolver.h"
#include "solvers/itkTNCFastSolver.h"
#include "solvers/itkTNCRefinement.h"
#include "solvers/itkTNCSplittingSolver.h"

#include <cmath>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
using Point = Window::Point;

/** Adding the change to the input, not scaling the solution back, keeps all the input's digits. A change of NaN copies
 * the pixel. `correct` has the last word on the values. */
template <typename TCorrection>
void
WriteChanged(const Model &       model,
             const View &        input,
             const View &        output,
             Line                line,
             double *            values,
             const TCorrection & correct)
{
  const double * const changes = values + line.length;
  const double         gain = model.gain;
  const double         lowest = model.lowest;
  const double         highest = model.highest;
  ReadLine(input, line, values);
  for (Offset x = 0; x < line.length; ++x)
  {
    const double changed = std::min(std::max(gain * (values[x] + changes[x]), lowest), highest);
    values[x] = std::isnan(changes[x]) ? values[x] : changed;
  }
  correct();
  WriteLine(output, line, values);
  if (SizeOf(input.type) >= sizeof(double) && input.type != Scalar::Double)
  {
    // A double cannot carry these types' values.
    const Offset length = std::exchange(line.length, 1);
    for (Offset x = 0; x < length; ++x, ++line.start[line.axis])
    {
      if (std::isnan(changes[x]))
      {
        CopyLine(input, output, line);
      }
    }
  }
}

template <typename T>
class TileOf : public Tile
{
public:
  TileOf(const Job & job, Source & source)
    : m_Job(job)
    , m_Window(job.window)
    , m_Model(job.models[job.channel])
  {
    job.arena.Reset(SolverBytes(job.settings, m_Window.GetGeometry(), m_Window.grid, m_Model, m_Window.team.Workers()),
                    m_Window.team);
    if (job.settings.method == Method::Fast)
    {
      m_Solver = std::make_unique<FastSolver<T>>(job.settings, m_Window.grid, m_Model, m_Window.team, job.arena);
    }
    else if (job.settings.Deblurs())
    {
      m_Solver = std::make_unique<DeconvolutionSolver<T>>(
        job.settings, m_Window.GetGeometry(), m_Window.grid, m_Model, m_Window.team, job.arena);
    }
    else
    {
      m_Solver = std::make_unique<SplittingSolver<T>>(job.settings, m_Window.grid, m_Model, m_Window.team, job.arena);
    }
    m_Model.IsJoint() ? ReadBlend(job, source, *m_Solver) : this->ReadAlone(source);
    m_Window.team.Together([this] {
      m_SquaredDeviation = m_Solver->CompleteData();
      m_Solver->Start();
    });
  }

  static size_t
  Bytes(const Settings & settings,
        const Geometry & geometry,
        const Grid &     grid,
        const Model &    model,
        unsigned int     workers)
  {
    const size_t solver = SolverBytes(settings, geometry, grid, model, workers);
    return Window::Bytes(grid, workers) + solver + Arena::Slack(solver) + BlendingBytes<T>(grid, model) +
           NeedsOwnLevel(settings, model) * Field<T>::Bytes(grid) + ChannelReader<T>::Bytes(grid, model, workers);
  }

  double
  Step(bool last) override
  {
    double squares = 0;
    m_Window.team.Together([&] { squares = m_Solver->Step(last); });
    if (!std::isfinite(squares))
    {
      throw std::runtime_error("The iteration diverged: the weights do not suit the image's intensity scale");
    }
    return m_SquaredDeviation > 0 ? std::sqrt(squares / m_SquaredDeviation) : 0.0;
  }

  bool
  MayStop() const override
  {
    return m_Solver->MayStop();
  }

  Energy
  ComputeEnergy(const Box & box) override
  {
    const Point begin = m_Window.ToGrid(box.index);
    const Point size = m_Window.GetGeometry().GridOf(box.size).size;
    return m_Solver->ComputeEnergy(begin, { begin[0] + size[0], begin[1] + size[1], begin[2] + size[2] });
  }

  void
  Refine(const std::function<void(double)> & onProgress) override
  {
    const Geometry & geometry = m_Window.GetGeometry();
    Point            origin{};
    for (unsigned int k = 0; k < geometry.FrameGrid().dimension; ++k)
    {
      const unsigned int axis = geometry.Axes()[k];
      origin[k] = axis < 3 ? m_Model.origin[axis] + m_Window.padded.index[axis] : 0;
    }
    const Refinement::Fields<T> fields{ m_Solver->Data(),
                                        m_Solver->Solution(),
                                        this->Level(),
                                        origin,
                                        m_Window.ToGrid(m_Window.core.index),
                                        geometry.GridOf(m_Window.core.size).size };
    Refinement(geometry).Apply(fields, m_Model, m_Job.settings.Strength, m_Window.team, onProgress);
  }

  void
  Store(const View & input, const View & output) override
  {
    m_Window.ForEachLine(m_Window.core, m_Job.channel, [&](const Line & line, const Point & at, double * values) {
      const T * const f = m_Solver->Data().Row(at[1], at[2]) + at[0];
      const T * const v = m_Solver->Solution().Row(at[1], at[2]) + at[0];
      const double    scale = m_Model.intensityScale;
      double * const  changes = values + line.length;
      for (Offset x = 0; x < line.length; ++x)
      {
        changes[x] = scale * (v[x] - f[x]);
      }
      if (m_Model.IsJoint())
      {
        AddToChannels(m_Job, line, changes, values);
        return;
      }
      WriteChanged(m_Model, input, output, line, values, [&] { this->RemoveRicianBias(line.length, at, values); });
    });
  }

private:
  static size_t
  SolverBytes(const Settings & settings,
              const Geometry & geometry,
              const Grid &     grid,
              const Model &    model,
              unsigned int     workers)
  {
    if (settings.Deblurs())
    {
      return DeconvolutionSolver<T>::Bytes(settings, geometry, grid, model, workers);
    }
    const auto bytes = settings.method == Method::Fast ? FastSolver<T>::Bytes : SplittingSolver<T>::Bytes;
    return bytes(settings, grid, model, workers);
  }

  /** With manual weights the map serves only the Rician correction and the refinement. */
  static bool
  NeedsOwnLevel(const Settings & settings, const Model & model)
  {
    return (settings.IsRician() || settings.Refine) && !model.followsNoise && !model.variation.IsEven();
  }

  const Field<T> *
  Level() const
  {
    return m_OwnLevel ? &*m_OwnLevel : m_Solver->Level();
  }

  void
  ReadAlone(Source & source)
  {
    if (NeedsOwnLevel(m_Job.settings, m_Model))
    {
      m_OwnLevel.emplace(m_Window.grid);
    }
    const ChannelReader<T> reader(m_Window, m_Model, m_Solver->Data(), this->Level(), m_Solver->Solution());
    reader.Read(source, m_Job.channel);
    m_Window.team.Together([&] {
      reader.Blank();
      reader.MapLevel(m_Model.brightnessPower);
    });
  }

  void
  RemoveRicianBias(Offset length, const Point & at, double * values) const
  {
    if (!m_Job.settings.IsRician() || m_Model.noiseSigma == 0)
    {
      return;
    }
    const T * const level = this->Level() ? this->Level()->Row(at[1], at[2]) + at[0] : nullptr;
    for (Offset x = 0; x < length; ++x)
    {
      const double sigma = m_Model.noiseSigma * (level ? level[x] : 1);
      values[x] = std::isnan(values[length + x]) ? values[x] : sigma * RicianSignal(values[x] / sigma);
    }
  }

  const Job                  m_Job;
  const Window &             m_Window;
  const Model &              m_Model;
  std::unique_ptr<Solver<T>> m_Solver;
  std::optional<Field<T>>    m_OwnLevel;
  double                     m_SquaredDeviation{ 0.0 };
};
} // namespace

std::unique_ptr<Tile>
Tile::Load(const Job & job, Source & source)
{
  if (job.settings.doublePrecision)
  {
    return std::make_unique<TileOf<double>>(job, source);
  }
  return std::make_unique<TileOf<float>>(job, source);
}

size_t
Tile::Bytes(const Settings & settings,
            const Geometry & geometry,
            const Index &    padded,
            const Model &    model,
            unsigned int     workers)
{
  const Grid grid = geometry.GridOf(padded);
  return (settings.doublePrecision ? TileOf<double>::Bytes
                                   : TileOf<float>::Bytes)(settings, geometry, grid, model, workers) +
         (settings.Refine ? Refinement(geometry).Bytes(grid) : 0);
}

void
Tile::StoreChanges(const Job & job, const View & input, const View & output)
{
  const Model & model = job.models[job.channel];
  job.window.ForEachLine(job.window.core, job.channel, [&](const Line & line, const Point &, double * values) {
    double * const changes = values + line.length;
    ReadLine(job.changes, line, changes);
    std::for_each(changes, changes + line.length, [&](double & change) { change *= model.noiseSigma; });
    WriteChanged(model, input, output, line, values, [] {});
  });
}

void
Tile::StoreNoiseMap(const Job & job, Source & source, const View & output)
{
  const Window &             window = job.window;
  const Model &              model = job.models[job.channel];
  const Field<float>         data(window.grid);
  const Field<float>         level(window.grid);
  const Field<float>         spare(window.grid);
  const ChannelReader<float> reader(window, model, data, &level, spare);
  reader.Read(source, job.channel);
  reader.Blank();
  reader.MapLevel();
  window.ForEachLine(window.core, job.channel, [&](const Line & line, const Point & at, double * values) {
    for (Offset x = 0; x < line.length; ++x)
    {
      values[x] =
        std::isnan(data.Row(at[1], at[2])[at[0] + x]) ? 0 : model.noiseSigma * level.Row(at[1], at[2])[at[0] + x];
    }
    WriteLine(output, line, values);
  });
}
} // namespace itk::tnc::detail
