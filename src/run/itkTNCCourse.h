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
#ifndef itkTNCCourse_h
#define itkTNCCourse_h

#include "detail/itkTNCRun.h"
#include "run/itkTNCSchedule.h"
#include "run/itkTNCTile.h"

namespace itk::tnc::detail
{
/** Takes the channels of one tile after another through a solver, and keeps the solver's memory in between. */
class Course
{
public:
  struct Stage
  {
    const Window & window;
    const Model *  models; // of the frame's channels
    Source &       source;
    View           output;
  };

  Course(const Settings & settings, const Schedule & schedule, unsigned int channels)
    : m_Settings(settings)
    , m_Schedule(schedule)
    , m_Channels(channels)
  {}

  /** Either function may be empty. */
  Outcome
  Filter(const Stage & stage, const std::function<void()> & onProgress, const std::function<void()> & onIteration);

  void
  WriteNoiseMap(const Stage & stage, unsigned int channel);

  void
  ReleaseMemory()
  {
    m_Arena = {};
  }

  /** Of the tile at hand, from 0 to 1. */
  double
  Progress() const
  {
    return (m_Settings.Mends() ? 0.7 : 1) * (m_Channel + m_ChannelProgress) / m_Channels;
  }

  /** Of the channel at hand. `tiles` counts the channels before it. */
  const Outcome &
  Current() const
  {
    return m_Current;
  }

  Energy
  ComputeEnergy() const
  {
    return m_Tile ? m_Tile->ComputeEnergy(m_Counted) : Energy{};
  }

private:
  /** The energy is that of the `counted` box. */
  Outcome
  Solve(const Stage &                 stage,
        const Box &                   counted,
        const std::function<void()> & onProgress,
        const std::function<void()> & onIteration);

  void
  Step();

  /** Of a channel's time. */
  double
  SolverShare() const
  {
    return m_Settings.Refine ? (m_Settings.method == Method::Fast && !m_Schedule.tolerance ? 0.2 : 0.7) : 1;
  }

  const Settings &      m_Settings;
  const Schedule &      m_Schedule;
  unsigned int          m_Channels;
  Arena                 m_Arena;
  std::unique_ptr<Tile> m_Tile;
  Box                   m_Counted;
  Outcome               m_Current;
  Offset                m_Count{ 0 };
  unsigned int          m_Channel{ 0 };
  double                m_ChannelProgress{ 0.0 };
  double                m_FirstChange{ 0.0 };
};
} // namespace itk::tnc::detail

#endif
