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

#include "image/itkTNCBatch.h"
#include "image/itkTNCLimits.h"
#include "noise/itkTNCChoice.h"
#include "noise/itkTNCRule.h"
#include "run/itkTNCCourse.h"
#include "run/itkTNCMending.h"
#include "run/itkTNCTiling.h"

#include <cmath>
#include <deque>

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
       const Layout &   layout,
       const Geometry & geometry,
       const Model &    envelope,
       const Source &   source,
       const Sink &     sink,
       const Executor & executor)
{
  return [&](const Index & padded, const Index & core) {
    return static_cast<double>(Tile::Bytes(settings, geometry, padded, envelope, executor.Workers()) +
                               (settings.Mends() ? Mending::Bytes(geometry.GridOf(padded), layout.channels) : 0) +
                               Box{ {}, padded }.Pixels() * source.BytesPerPixel() +
                               Box{ {}, core }.Pixels() * sink.BytesPerPixel());
  };
}
} // namespace

void
Outcome::Add(const Outcome & other)
{
  iterations = std::max(iterations, other.iterations);
  relativeChange = std::max(relativeChange, other.relativeChange);
  converged = converged && other.converged;
  tiles = std::max(tiles, other.tiles);
  spikes += other.spikes;
  filled += other.filled;
  hasCutHoles |= other.hasCutHoles;
  if (other.energy)
  {
    const Energy before = energy.value_or(Energy{});
    energy = { before.curvature + other.energy->curvature,
               before.totalVariation + other.energy->totalVariation,
               before.fidelity + other.energy->fidelity };
  }
}

Model
MostDemandingModel(const Settings & settings, const Layout & layout)
{
  const Geometry geometry(settings, layout);
  Model          model = PlainModel(settings, geometry);
  model.variation.isGiven = true;
  if (settings.HasAutomaticWeights())
  {
    model.width = settings.Deblurs() ? 1 : LargestWidth(geometry);
    model.trend = settings.Deblurs() ? 0 : 1;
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
    .Fit(CostOf(settings, layout, geometry, envelope, source, sink, executor), 0);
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
  Offset                lanes{ 1 }; // how many frames the memory lets run side by side
  Offset                batchPixels{ 0 };
  Course                course{ settings, schedule, layout.channels };
  Offset                done{ 0 }; // counts tiles first, then frames
  Outcome               overall{};

  Offset
  Tiles() const
  {
    return frames.empty() ? 0 : static_cast<Offset>(frames.size()) * tiling->Tiles();
  }

  void
  PlanTiles()
  {
    const Tiling::Cost cost = CostOf(settings, layout, geometry, envelope, source, sink, executor);
    const Box          first = region.Intersect(geometry.Frame(frames[0]));
    tiling.emplace(layout.size, schedule.halo, settings.IsPeriodic(), first.size);
    if (schedule.hasExactTiles)
    {
      tiling->Economise();
    }
    double budget = SmallJob;
    if (settings.MaximumMemory)
    {
      budget = static_cast<double>(*settings.MaximumMemory);
    }
    else if (tiling->Fit(cost, HUGE_VAL) * (frames.size() > 1 ? 2.0 * executor.Workers() : 1) > SmallJob)
    {
      budget = ShareOfAvailableMemory * static_cast<double>(AvailableMemory());
    }
    const double needed = tiling->Fit(cost, budget);
    if (needed > budget && settings.MaximumMemory)
    {
      throw InvalidParameter("MaximumMemory", "must be at least " + FormatBytes(needed) + " for this image");
    }
    if (tiling->Tiles() == 1 && first.size == geometry.Frame(0).size)
    {
      // Half of the budget is for the solvers, and half for the batch's pixels.
      lanes = static_cast<Offset>(std::clamp<double>(budget / 2 / needed, 1, executor.Workers()));
      batchPixels =
        static_cast<Offset>(budget / 2 / static_cast<double>(1 + source.BytesPerPixel() + sink.BytesPerPixel()));
    }
  }

  /** Calls task(stage) for the next tile. */
  template <typename TTask>
  void
  RunTile(const TTask & task)
  {
    const Offset frame = frames[done / tiling->Tiles()];
    const Box    core = tiling->Core(region.Intersect(geometry.Frame(frame)).index, done % tiling->Tiles());
    const Window window(geometry, core, tiling->Pad(core), executor);
    task(Course::Stage{ window, &models[frame * layout.channels], source, sink.Open(core) });
    if (++done == this->Tiles())
    {
      course.ReleaseMemory(); // The sink may need it.
    }
    sink.Commit();
  }

  void
  RunBatch(const Batch & batch, std::deque<Course> & courses)
  {
    const MaskedView     input = source.Read(batch.box);
    const View           output = sink.Open(batch.box);
    std::vector<Outcome> outcomes(batch.frames);
    batch.ForEachFrame(executor, [&](Offset frame, Executor & alone, unsigned int lane) {
      const Window window(geometry, geometry.Frame(frame), geometry.Frame(frame), alone);
      MemorySource part(input);
      outcomes[frame - frames[done]] = (lane == 0 ? course : courses[lane - 1])
                                         .Filter({ window, &models[frame * layout.channels], part, output }, {}, {});
    });
    std::for_each(outcomes.begin(), outcomes.end(), [this](const Outcome & outcome) { overall.Add(outcome); });
    if ((done += batch.frames) == this->Tiles())
    {
      courses.clear();
      course.ReleaseMemory();
    }
    sink.Commit();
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

void
Run::Complete(const std::function<void()> & onProgress, const std::function<void()> & onIteration)
{
  State &            s = *m_State;
  std::deque<Course> courses;
  for (Offset lane = 1; lane < s.lanes; ++lane)
  {
    courses.emplace_back(s.settings, s.schedule, s.layout.channels);
  }
  while (s.done < s.Tiles())
  {
    // The region's frames may not follow each other from one volume to the next.
    const auto   first = s.frames.begin() + s.done / s.tiling->Tiles();
    const Offset end = s.geometry.Frames() == s.layout.size[3]
                         ? s.frames.back() + 1
                         : *first + s.region.index[2] + s.region.size[2] - s.geometry.Frame(*first).index[2];
    // A run to a tolerance may take long, and must stay open to an abort.
    if (const Batch batch(s.geometry, *first, end, onIteration || s.schedule.tolerance ? 1 : s.lanes, s.batchPixels);
        batch.frames > 1)
    {
      s.RunBatch(batch, courses);
      onProgress();
    }
    else
    {
      s.RunTile([&](const Course::Stage & stage) { s.overall.Add(s.course.Filter(stage, onProgress, onIteration)); });
    }
    s.overall.tiles = s.tiling->Tiles();
  }
}

void
Run::WriteNoiseMap(std::optional<unsigned int> onlyChannel)
{
  for (State & s = *m_State; s.done < s.Tiles();)
  {
    s.RunTile([&](const Course::Stage & stage) {
      for (unsigned int channel = 0; channel < s.layout.channels; ++channel)
      {
        if (onlyChannel.value_or(channel) == channel)
        {
          s.course.WriteNoiseMap(stage, channel);
        }
      }
    });
  }
}

double
Run::Progress() const
{
  const State & s = *m_State;
  return s.done == s.Tiles() ? 1.0
                             : (static_cast<double>(s.done) + s.course.Progress()) / static_cast<double>(s.Tiles());
}

const Outcome &
Run::Current() const
{
  return m_State->course.Current();
}

Energy
Run::ComputeEnergy() const
{
  return m_State->course.ComputeEnergy();
}

const Outcome &
Run::Overall() const
{
  return m_State->overall;
}
} // namespace itk::tnc::detail
