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
#ifndef itkTNCTile_h
#define itkTNCTile_h

#include "detail/itkTNCModel.h"
#include "run/itkTNCWindow.h"

namespace itk::tnc::detail
{
/** One channel of a box of pixels, or one blend of its channels, on its way through a solver. It hides the solver's
 * kind and precision. */
class Tile
{
public:
  struct Job
  {
    const Settings & settings;
    const Window &   window;
    const Model *    models; // of all the frame's channels
    unsigned int     channel;
    Arena &          arena;
    View             changes; // Floats for all channels of the core, in sigmas, where blends add up their work.
  };

  /** Reads the pixels and starts the solver. */
  static std::unique_ptr<Tile>
  Load(const Job & job, Source & source);

  /** With the window and the blends' changes. */
  static size_t
  Bytes(const Settings & settings,
        const Geometry & geometry,
        const Index &    padded,
        const Model &    model,
        unsigned int     workers);

  /** Writes the core of a channel that was filtered in blends, once all of those are stored. */
  static void
  StoreChanges(const Job & job, const View & input, const View & output);

  /** Writes the core's sigmas, with 0 for pixels that are copied. It takes less memory than Load. */
  static void
  StoreNoiseMap(const Job & job, Source & source, const View & output);

  virtual ~Tile() = default;

  /** One iteration. Returns the norm of its change over that of the input's deviation from its mean. */
  virtual double
  Step(bool last) = 0;

  virtual bool
  MayStop() const = 0;

  virtual Energy
  ComputeEnergy(const Box & box) = 0;

  /** Runs the refinement on the core. */
  virtual void
  Refine(const std::function<void(double)> & onProgress) = 0;

  /** Writes the core, or adds a blend's work to the changes. Both views cover the core. */
  virtual void
  Store(const View & input, const View & output) = 0;
};
} // namespace itk::tnc::detail

#endif
