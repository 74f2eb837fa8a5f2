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
#ifndef itkTNCRun_h
#define itkTNCRun_h

#include "detail/itkTNCExecutor.h"
#include "detail/itkTNCModel.h"

#include <memory>

namespace itk::tnc::detail
{
/** Over several tiles: the most iterations, the largest change, whether all converged, and the sums of the rest. */
struct Outcome
{
  unsigned int          iterations{ 0 };
  double                relativeChange{ 0.0 };
  bool                  converged{ true };
  std::optional<Energy> energy;
  Offset                tiles{ 0 };
  Offset                spikes{ 0 };
  Offset                filled{ 0 };          // with the spikes
  bool                  hasCutHoles{ false }; // A tile did not hold all of a wide hole.

  void
  Add(const Outcome & other);
};

/** The notice, with what the user would not expect of this outcome. */
std::string
NoticeOf(const Outcome & outcome, const std::string & notice = {});

// These take the models if they have been chosen, and otherwise assume plain ones.

/** How many pixels around a region its result depends on. */
Index
HaloOf(const Settings & settings, const Layout & layout, const std::vector<Model> & models);

/** The part of the image that a Run over this region reads. */
Box
InputRegion(const Settings & settings, const Layout & layout, const std::vector<Model> & models, const Box & region);

/** The smallest MaximumMemory that a Run over the whole image takes. */
double
LeastMemory(const Settings &           settings,
            const Layout &             layout,
            const std::vector<Model> & models,
            const Source &             source,
            const Sink &               sink,
            const Executor &           executor);

/** A model that needs as much halo and memory as any that could be chosen. */
Model
MostDemandingModel(const Settings & settings, const Layout & layout);

/** Filters a region of an image, one channel of one tile at a time. */
class Run
{
public:
  /** Throws InvalidParameter if MaximumMemory is too small for any tiling. */
  Run(const Settings &   settings,
      const Layout &     layout,
      std::vector<Model> models,
      const Box &        region,
      Source &           source,
      Sink &             sink,
      Executor &         executor);
  ~Run();

  /** Both functions are called on the caller's thread, and may throw to stop the run. `onProgress` comes now and then,
   * and `onIteration` after each iteration. Without the second, small frames are filtered side by side. */
  void
  Complete(const std::function<void()> & onProgress, const std::function<void()> & onIteration = {});

  /** In place of that: writes each pixel's sigma to the sink, or 0 where a pixel would be copied. */
  void
  WriteNoiseMap(std::optional<unsigned int> onlyChannel = std::nullopt);

  /** From 0 to 1, never falling. */
  double
  Progress() const;

  /** Of the tile at hand. Its energy is empty, and `tiles` is its number. */
  const Outcome &
  Current() const;

  /** Of the tile at hand. */
  Energy
  ComputeEnergy() const;

  /** Of the finished tiles. */
  const Outcome &
  Overall() const;

private:
  struct State;
  std::unique_ptr<State> m_State;
};
} // namespace itk::tnc::detail

#endif
