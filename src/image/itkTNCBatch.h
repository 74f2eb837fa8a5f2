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
#ifndef itkTNCBatch_h
#define itkTNCBatch_h

#include "image/itkTNCGeometry.h"
#include "image/itkTNCTeam.h"

namespace itk::tnc::detail
{
/** Small frames in a row, of which each worker takes whole ones. That is faster than sharing each frame out. */
class Batch
{
public:
  /** From `first`, and before `end`. It holds one frame where `lanes` workers could not be kept busy. */
  Batch(const Geometry & geometry, Offset first, Offset end, Offset lanes, Offset mostPixels)
    : box(geometry.Frame(first))
    , m_First(first)
    , m_Lanes(lanes)
  {
    constexpr Offset largestFrame = Offset{ 1 } << 19;
    // Slices of several volumes make no box.
    const unsigned int axis = box.size[2] < geometry.ImageSize()[2] ? 2 : 3;
    const Offset       pixels = box.Pixels();
    const Offset       count = std::min({ end - first,
                                          geometry.ImageSize()[axis] - box.index[axis],
                                          mostPixels / pixels,
                                          lanes * std::max<Offset>(2, largestFrame / pixels) });
    if (lanes > 1 && pixels <= largestFrame && (count >= lanes || count * Team::PixelsPerWorker >= pixels))
    {
      box.size[axis] = frames = std::max<Offset>(count, 1);
    }
  }

  /** Calls task(frame, an executor with one worker, lane). Of the tasks that throw, the first one's exception goes on.
   */
  template <typename TTask>
  void
  ForEachFrame(Executor & host, const TTask & task) const
  {
    std::vector<std::exception_ptr> failures(frames);
    Team(host, m_Lanes * Team::PixelsPerWorker).ForEach<KeepDenormals>(frames, [&](Offset i, unsigned int lane) {
      try
      {
        Alone alone(host);
        task(m_First + i, alone, lane);
      }
      catch (...)
      {
        failures[i] = std::current_exception();
      }
    });
    for (const std::exception_ptr & failure : failures)
    {
      if (failure)
      {
        std::rethrow_exception(failure);
      }
    }
  }

  Box    box;
  Offset frames{ 1 };

private:
  class Alone : public Executor
  {
  public:
    explicit Alone(Executor & host)
      : m_Host(host)
    {}

    std::unique_lock<std::mutex>
    LockPlanner() override
    {
      return m_Host.LockPlanner();
    }

  private:
    Executor & m_Host;
  };

  Offset m_First;
  Offset m_Lanes;
};
} // namespace itk::tnc::detail

#endif
