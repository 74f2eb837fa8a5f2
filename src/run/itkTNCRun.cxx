#include "detail/itkTNCRun.h"

#include "run/itkTNCSchedule.h"
#include "noise/itkTNCSurvey.h"
#include "run/itkTNCTile.h"
#include "run/itkTNCTiling.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** Asking the system takes as long as a small job, and no machine lacks this much. */
constexpr double SmallJob = 32 << 20;

Tiling::Cost
CostOf(const Settings & settings,
       const Geometry & geometry,
       const Source &   source,
       const Sink &     sink,
       const Executor & executor)
{
  // A model's only say in the memory is through gamma and tau, which no pixel affects.
  return [&, model = ChooseModel(settings, geometry, {})](const Index & padded, const Index & core) {
    return static_cast<double>(Tile::Bytes(settings, geometry.GridOf(padded), model, executor.Workers()) +
                               Box{ {}, padded }.Pixels() * source.BytesPerPixel() +
                               Box{ {}, core }.Pixels() * sink.BytesPerPixel());
  };
}
} // namespace

double
LeastMemory(const Settings & settings,
            const Layout &   layout,
            const Source &   source,
            const Sink &     sink,
            const Executor & executor)
{
  const Geometry geometry(settings, layout);
  return Tiling(layout.size, HaloOf(settings, layout), settings.IsPeriodic(), geometry.Frame(0).size)
    .Fit(CostOf(settings, geometry, source, sink, executor), 0);
}

Index
HaloOf(const Settings & settings, const Layout & layout)
{
  return Schedule(settings, Geometry(settings, layout)).halo;
}

Box
InputRegion(const Settings & settings, const Layout & layout, const Box & region)
{
  Box padded = Tiling(layout.size, HaloOf(settings, layout), settings.IsPeriodic(), region.size).Pad(region);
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
  const Schedule           schedule{ settings, geometry };

  std::vector<Offset>   frames{}; // those that the region meets
  std::optional<Tiling> tiling{};
  Offset                job{ 0 }; // counts channels first, then tiles, then frames
  Tile::Place           place{};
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

  void
  PlanTiles()
  {
    const Tiling::Cost cost = CostOf(settings, geometry, source, sink, executor);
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
  const auto   channel = static_cast<unsigned int>(s.job % s.layout.channels);
  const Offset tile = s.job / s.layout.channels;
  const Offset frame = s.frames[tile / s.tiling->Tiles()];
  const Box    core = s.tiling->Core(s.region.Intersect(s.geometry.Frame(frame)).index, tile % s.tiling->Tiles());
  s.place = { core, s.tiling->Pad(core), s.layout.size, channel };
  if (channel == 0)
  {
    s.output = s.sink.Open(core);
  }
  const Model & model = s.models[frame * s.layout.channels + channel];
  if (!model.ChangesNothing() && !(s.layout.lastChannelIsAlpha && channel + 1 == s.layout.channels))
  {
    s.tile = Tile::Load(s.settings, s.geometry, model, s.place, s.source, s.executor);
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
  const View input = s.source.Read(s.place.core).pixels;
  if (s.tile)
  {
    s.tile->Store(input, s.output);
  }
  else
  {
    CopyChannel(input, s.output, s.place.core, s.place.channel);
  }
  if (s.overall.energy)
  {
    const Energy energy = this->ComputeEnergy();
    s.overall.energy->curvature += energy.curvature;
    s.overall.energy->totalVariation += energy.totalVariation;
    s.overall.energy->fidelity += energy.fidelity;
  }
  s.tile.reset();
  if (s.place.channel + 1 == s.layout.channels)
  {
    s.sink.Commit();
  }
  s.overall.iterations = std::max(s.overall.iterations, s.current.iterations);
  s.overall.relativeChange = std::max(s.overall.relativeChange, s.current.relativeChange);
  s.overall.converged = s.overall.converged && s.current.converged;
  s.overall.tiles = s.tiling->Tiles();
  s.tileProgress = 0;
  ++s.job;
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
