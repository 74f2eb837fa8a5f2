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
#include "run/itkTNCCourse.h"

#include "run/itkTNCMending.h"

#include <cmath>

namespace itk::tnc::detail
{
Outcome
Course::Filter(const Stage & stage, const std::function<void()> & onProgress, const std::function<void()> & onIteration)
{
  Outcome outcome;
  if (m_Settings.Mends())
  {
    Mending mending(m_Settings, stage.window, stage.models, m_Channels, stage.source, onProgress);
    outcome = this->Solve(
      { mending.GetWindow(), stage.models, mending, mending.GetView() }, stage.window.core, onProgress, onIteration);
    outcome.Add(mending.Finish(stage.output));
  }
  else
  {
    outcome = this->Solve(stage, stage.window.core, onProgress, onIteration);
  }
  m_Channel = 0;
  return outcome;
}

Outcome
Course::Solve(const Stage &                 stage,
              const Box &                   counted,
              const std::function<void()> & onProgress,
              const std::function<void()> & onIteration)
{
  m_Counted = counted;
  const Box &   core = stage.window.core;
  const Model * blend = std::find_if(stage.models, stage.models + m_Channels, std::mem_fn(&Model::IsJoint));
  const auto    count = static_cast<unsigned int>(blend == stage.models + m_Channels ? 0 : blend->mix.size());
  const auto    changes = MakeBuffer<float>(core.Pixels() * count);
  Tile::Job     job{ m_Settings, stage.window, stage.models,
                 0,          m_Arena,      View::Contiguous(changes.get(), Scalar::Float, core, count) };
  Outcome       outcome;
  for (m_Channel = 0; m_Channel < m_Channels; ++m_Channel)
  {
    const Model & model = stage.models[job.channel = m_Channel];
    m_Tile = model.ChangesNothing() ? nullptr : Tile::Load(job, stage.source);
    m_Current = { 0, 0.0, !m_Tile, std::nullopt, m_Count++ };
    while (!m_Current.converged && m_Current.iterations < m_Schedule.iterations)
    {
      this->Step();
      for (const auto * call : { &onIteration, &onProgress })
      {
        *call ? (*call)() : void();
      }
    }

    Outcome finished = m_Current;
    finished.energy = m_Settings.ComputeEnergy ? std::optional(this->ComputeEnergy()) : std::nullopt;
    finished.tiles = 0;
    if (m_Tile && m_Settings.Refine)
    {
      m_Tile->Refine([&](double done) {
        m_ChannelProgress = this->SolverShare() + (1 - this->SolverShare()) * 0.99 * done;
        onProgress ? onProgress() : void();
      });
    }
    const View input = stage.source.Read(core).pixels;
    if (m_Tile)
    {
      m_Tile->Store(input, stage.output);
    }
    else if (!model.IsJoint())
    {
      CopyChannel(input, stage.output, core, m_Channel);
    }
    outcome.Add(finished);
    m_Tile.reset();
    m_ChannelProgress = 0;
  }
  for (job.channel = 0; job.channel < count; ++job.channel)
  {
    if (stage.models[job.channel].IsJoint())
    {
      Tile::StoreChanges(job, stage.source.Read(core).pixels, stage.output);
    }
  }
  return outcome;
}

void
Course::Step()
{
  const bool   last = ++m_Current.iterations == m_Schedule.iterations;
  const double change = m_Tile->Step(last);
  const auto   tolerance = m_Schedule.tolerance;
  m_Current.relativeChange = change;
  m_Current.converged = tolerance ? change <= *tolerance && m_Tile->MayStop() : last && m_Schedule.isComplete;

  m_FirstChange = m_Current.iterations == 1 ? change : m_FirstChange;
  double done = static_cast<double>(m_Current.iterations) / m_Schedule.iterations;
  if (tolerance && *tolerance > 0 && *tolerance < change && change < m_FirstChange)
  {
    // The first digits come much faster than the last.
    done = std::max(done, std::pow(std::log(m_FirstChange / change) / std::log(m_FirstChange / *tolerance), 2));
  }
  m_ChannelProgress = std::max(m_ChannelProgress, this->SolverShare() * done);
}

void
Course::WriteNoiseMap(const Stage & stage, unsigned int channel)
{
  Tile::StoreNoiseMap({ m_Settings, stage.window, stage.models, channel, m_Arena, {} }, stage.source, stage.output);
}
} // namespace itk::tnc::detail
