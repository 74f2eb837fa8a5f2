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
#include "detail/itkTNCRun.h"

#include "image/itkTNCLimits.h"
#include "noise/itkTNCChoice.h"
#include "noise/itkTNCRule.h"
#include "run/itkTNCSchedule.h"
#include "run/itkTNCTile.h"
#include "run/itkTNCTiling.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** Asking the system takes as long as a small job, and no machine lacks this much. */
constexpr double SmallJob = 32 << 20;

/** A model that needs as much halo and memory as each of these. */
Model
Envelope(const Settings & settings, const Geometry & geometry, const std::vector<Model> & models)
{
  Model envelope = PlainModel(settings, geometry);
  for (const Model & model : models)
  {
    envelope.width = std::max(envelope.width, model.width);
    envelope.trend = std::max(envelope.trend, model.trend);
    envelope.followsNoise |= model.followsNoise;
    envelope.variation.isGiven |= !model.variation.IsEven();
    envelope.mix.resize(std::max(envelope.mix.size(), model.mix.size()));
    for (const Background & background : model.backgrounds)
    {
      envelope.backgrounds.resize(1);
      envelope.backgrounds[0].area = std::max(envelope.backgrounds[0].area, background.area);
    }
  }
  return envelope;
}

Tiling::Cost
CostOf(const Settings & settings,
       const Geometry & geometry,
       const Model &    envelope,
       const Source &   source,
       const Sink &     sink,
       const Executor & executor)
{
  return [&](const Index & padded, const Index & core) {
    return static_cast<double>(Tile::Bytes(settings, geometry.GridOf(padded), envelope, executor.Workers()) +
                               Box{ {}, padded }.Pixels() * source.BytesPerPixel() +
                               Box{ {}, core }.Pixels() * sink.BytesPerPixel());
  };
}
} // namespace

Model
MostDemandingModel(const Settings & settings, const Layout & layout)
{
  const Geometry geometry(settings, layout);
  Model          model = PlainModel(settings, geometry);
  model.variation.isGiven = true;
  if (settings.HasAutomaticWeights())
  {
    model.width = LargestWidth(geometry);
    model.trend = 1;
    model.followsNoise = true;
    model.backgrounds = { { 0, 2 } };
    model.mix.resize(settings.JointChannels && layout.channels > 1 ? layout.channels : 0);
  }
  return model;
}

double
LeastMemory(const Settings &           settings,
            const Layout &             layout,
            const std::vector<Model> & models,
            const Source &             source,
            const Sink &               sink,
            const Executor &           executor)
{
  const Geometry geometry(settings, layout);
  const Model    envelope = Envelope(settings, geometry, models);
  return Tiling(layout.size, HaloOf(settings, layout, models), settings.IsPeriodic(), geometry.Frame(0).size)
    .Fit(CostOf(settings, geometry, envelope, source, sink, executor), 0);
}

Index
HaloOf(const Settings & settings, const Layout & layout, const std::vector<Model> & models)
{
  const Geometry geometry(settings, layout);
  return Schedule(settings, geometry, Envelope(settings, geometry, models)).halo;
}

Box
InputRegion(const Settings & settings, const Layout & layout, const std::vector<Model> & models, const Box & region)
{
  Box padded = Tiling(layout.size, HaloOf(settings, layout, models), settings.IsPeriodic(), region.size).Pad(region);
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    if (padded.index[axis] < 0 || padded.index[axis] + padded.size[axis] > layout.size[axis])
    {
      padded.index[axis] = 0;
      padded.size[axis] = layout.size[axis];
    }
  }
  return padded;
}

struct Run::State
{
  const Settings           settings;
  const Layout             layout;
  const std::vector<Model> models;
  const Box                region;
  Source &                 source;
  Sink &                   sink;
  Executor &               executor;
  const Geometry           geometry{ settings, layout };
  const Model              envelope{ Envelope(settings, geometry, models) };
  const Schedule           schedule{ settings, geometry, envelope };

  std::vector<Offset>   frames{}; // those that the region meets
  std::optional<Tiling> tiling{};
  Offset                job{ 0 }; // counts channels first, then tiles, then frames
  std::optional<Window> window{};
  const Model *         frameModels{ nullptr };
  Buffer<float>         changes{};
  View                  output{};
  std::unique_ptr<Tile> tile{};
  double                firstChange{ 0.0 };
  double                tileProgress{ 0.0 };
  Outcome               current{};
  Outcome               overall{};

  Offset
  Jobs() const
  {
    return frames.empty() ? 0 : static_cast<Offset>(frames.size()) * tiling->Tiles() * layout.channels;
  }

  unsigned int
  Channel() const
  {
    return static_cast<unsigned int>(job % layout.channels);
  }

  Tile::Job
  JobFor(unsigned int channel) const
  {
    const auto count = static_cast<unsigned int>(envelope.mix.size());
    return {
      settings, *window, frameModels, channel, View::Contiguous(changes.get(), Scalar::Float, window->core, count)
    };
  }

  /** Moves to the job's tile, if that is a new one. */
  void
  Open()
  {
    if (this->Channel() == 0)
    {
      const Offset number = job / layout.channels;
      const Offset frame = frames[number / tiling->Tiles()];
      const Box    core = tiling->Core(region.Intersect(geometry.Frame(frame)).index, number % tiling->Tiles());
      window.emplace(geometry, core, tiling->Pad(core), executor);
      frameModels = &models[frame * layout.channels];
      output = sink.Open(core);
    }
  }

  void
  Close()
  {
    if (this->Channel() + 1 == layout.channels)
    {
      changes.reset();
      sink.Commit();
    }
    ++job;
  }

  void
  PlanTiles()
  {
    const Tiling::Cost cost = CostOf(settings, geometry, envelope, source, sink, executor);
    tiling.emplace(layout.size, schedule.halo, settings.IsPeriodic(), region.Intersect(geometry.Frame(frames[0])).size);
    if (settings.MaximumMemory)
    {
      const auto budget = static_cast<double>(*settings.MaximumMemory);
      if (const double needed = tiling->Fit(cost, budget); needed > budget)
      {
        throw InvalidParameter("MaximumMemory", "must be at least " + FormatBytes(needed) + " for this image");
      }
    }
    else if (tiling->Fit(cost, HUGE_VAL) > SmallJob)
    {
      tiling->Fit(cost, ShareOfAvailableMemory * static_cast<double>(AvailableMemory()));
    }
  }
};

Run::Run(const Settings &   settings,
         const Layout &     layout,
         std::vector<Model> models,
         const Box &        region,
         Source &           source,
         Sink &             sink,
         Executor &         executor)
  : m_State(new State{ settings, layout, std::move(models), region, source, sink, executor })
{
  State & s = *m_State;
  Validate(settings);
  if (static_cast<Offset>(s.models.size()) != s.geometry.Frames() * layout.channels)
  {
    throw std::invalid_argument("The models do not match the image's parts");
  }
  for (Offset frame = 0; frame < s.geometry.Frames(); ++frame)
  {
    if (region.Intersect(s.geometry.Frame(frame)).Pixels() > 0)
    {
      s.frames.push_back(frame);
    }
  }
  if (!s.frames.empty())
  {
    s.PlanTiles();
  }
  if (settings.ComputeEnergy)
  {
    s.overall.energy.emplace();
  }
}

Run::~Run() = default;

bool
Run::BeginTile()
{
  State & s = *m_State;
  if (s.job == s.Jobs())
  {
    return false;
  }
  s.Open();
  const Model & model = s.frameModels[s.Channel()];
  if (model.IsJoint() && !s.changes)
  {
    s.changes = MakeBuffer<float>(s.window->core.Pixels() * s.envelope.mix.size());
  }
  if (!model.ChangesNothing())
  {
    s.tile = Tile::Load(s.JobFor(s.Channel()), s.source);
  }
  s.current = { 0, 0.0, !s.tile, std::nullopt, s.job };
  return true;
}

bool
Run::Halt() const
{
  return m_State->current.converged || m_State->current.iterations == m_State->schedule.iterations;
}

void
Run::Step()
{
  State &      s = *m_State;
  const bool   last = ++s.current.iterations == s.schedule.iterations;
  const double change = s.tile->Step(last);
  const auto   tolerance = s.schedule.tolerance;
  s.current.relativeChange = change;
  s.current.converged = tolerance ? change <= *tolerance && s.tile->MayStop() : last && s.schedule.isComplete;

  s.firstChange = s.current.iterations == 1 ? change : s.firstChange;
  s.tileProgress = std::max(s.tileProgress, static_cast<double>(s.current.iterations) / s.schedule.iterations);
  if (tolerance && *tolerance > 0 && *tolerance < change && change < s.firstChange)
  {
    // The first digits come much faster than the last.
    const double digits = std::log(s.firstChange / change) / std::log(s.firstChange / *tolerance);
    s.tileProgress = std::max(s.tileProgress, digits * digits);
  }
}

void
Run::EndTile()
{
  State &    s = *m_State;
  const View input = s.source.Read(s.window->core).pixels;
  if (s.tile)
  {
    s.tile->Store(input, s.output);
  }
  else if (!s.frameModels[s.Channel()].IsJoint())
  {
    CopyChannel(input, s.output, s.window->core, s.Channel());
  }
  if (s.overall.energy)
  {
    const Energy energy = this->ComputeEnergy();
    s.overall.energy->curvature += energy.curvature;
    s.overall.energy->totalVariation += energy.totalVariation;
    s.overall.energy->fidelity += energy.fidelity;
  }
  s.tile.reset();
  for (unsigned int channel = 0; s.Channel() + 1 == s.layout.channels && channel < s.layout.channels; ++channel)
  {
    if (s.frameModels[channel].IsJoint())
    {
      Tile::StoreChanges(s.JobFor(channel), input, s.output);
    }
  }
  s.overall.iterations = std::max(s.overall.iterations, s.current.iterations);
  s.overall.relativeChange = std::max(s.overall.relativeChange, s.current.relativeChange);
  s.overall.converged = s.overall.converged && s.current.converged;
  s.overall.tiles = s.tiling->Tiles();
  s.tileProgress = 0;
  s.Close();
}

void
Run::WriteNoiseMap(std::optional<unsigned int> onlyChannel)
{
  for (State & s = *m_State; s.job < s.Jobs(); s.Close())
  {
    s.Open();
    if (onlyChannel.value_or(s.Channel()) == s.Channel())
    {
      Tile::StoreNoiseMap(s.JobFor(s.Channel()), s.source, s.output);
    }
  }
}

void
Run::Complete(const std::function<void()> & afterStep)
{
  while (this->BeginTile())
  {
    while (!this->Halt())
    {
      this->Step();
      afterStep();
    }
    this->EndTile();
  }
}

double
Run::Progress() const
{
  const State & s = *m_State;
  return s.job == s.Jobs() ? 1.0 : (static_cast<double>(s.job) + s.tileProgress) / static_cast<double>(s.Jobs());
}

const Outcome &
Run::Current() const
{
  return m_State->current;
}

Energy
Run::ComputeEnergy() const
{
  return m_State->tile ? m_State->tile->ComputeEnergy() : Energy{};
}

const Outcome &
Run::Overall() const
{
  return m_State->overall;
}
} // namespace itk::tnc::detail
