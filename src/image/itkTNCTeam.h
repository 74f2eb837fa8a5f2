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
#ifndef itkTNCTeam_h
#define itkTNCTeam_h

#include "image/itkTNCCrew.h"
#include "image/itkTNCField.h"

#include <atomic>

#if defined(__SSE2__) || defined(_M_X64)
#include <xmmintrin.h>
#define ITK_TNC_HAS_MXCSR
#endif

namespace itk::tnc::detail
{
/** Recursions decay through denormal numbers over a constant background, and x86 computes those very slowly. */
class FlushDenormals
{
#ifdef ITK_TNC_HAS_MXCSR
public:
  FlushDenormals()
  {
    _mm_setcsr(m_Saved | FlushToZero | DenormalsAreZero);
  }
  ~FlushDenormals()
  {
    _mm_setcsr(m_Saved);
  }

private:
  static constexpr unsigned int FlushToZero = 0x8000;
  static constexpr unsigned int DenormalsAreZero = 0x40;

  unsigned int m_Saved{ _mm_getcsr() };
#endif
};

/** For work on the user's own values, however small they are. */
struct KeepDenormals
{};

/** Shares loops out among an executor's workers. Tasks never depend on their number, and so neither do results. */
class Team
{
public:
  /** Waking a thread costs about as much as a pass over this many pixels. */
  static constexpr Offset PixelsPerWorker = 8192;

  Team(Executor & executor, Offset pixels)
    : m_Executor(executor)
    , m_Workers(static_cast<unsigned int>(std::clamp<Offset>(pixels / PixelsPerWorker, 1, executor.Workers())))
  {}

  unsigned int
  Workers() const
  {
    return m_Workers;
  }

  Executor &
  GetExecutor() const
  {
    return m_Executor;
  }

  /** Runs a function of many short loops with the workers kept awake. It may run on any of them, so it must neither
   * read a source nor call the user back. */
  template <typename TBody>
  void
  Together(const TBody & body) const
  {
    if (m_Workers == 1 || m_Crew)
    {
      body();
      return;
    }
    Crew::Gather(m_Executor, m_Workers, [&](Executor & crew) {
      const auto                                         dismiss = [this](Executor *) { m_Crew = nullptr; };
      const std::unique_ptr<Executor, decltype(dismiss)> scope(m_Crew = &crew, dismiss);
      body();
    });
  }

  /** Calls task(i, worker) for each i below `count`. */
  template <typename TMode = FlushDenormals, typename TTask>
  void
  ForEach(Offset count, const TTask & task) const
  {
    // A worker starts on its own share, which its cache holds from the last loop, and then helps with the others.
    const Offset       workers = std::clamp<Offset>(count, 1, m_Workers);
    const Offset       batch = std::max<Offset>(1, count / (32 * workers));
    std::vector<Share> shares(workers);
    const auto         work = [&](unsigned int worker) {
      [[maybe_unused]] const TMode mode{};
      for (Offset turn = 0; turn < workers; ++turn)
      {
        const Offset share = (worker + turn) % workers;
        const Offset begin = share * count / workers;
        const Offset end = (share + 1) * count / workers;
        for (Offset first = 0; (first = begin + shares[share].taken.fetch_add(batch)) < end;)
        {
          for (Offset i = first; i < std::min(first + batch, end); ++i)
          {
            task(i, worker);
          }
        }
      }
    };
    if (workers > 1)
    {
      (m_Crew ? *m_Crew : m_Executor).Execute(static_cast<unsigned int>(workers), std::cref(work));
    }
    else
    {
      work(0);
    }
  }

  /** Calls task(y, z, worker) for each row. */
  template <typename TMode = FlushDenormals, typename TTask>
  void
  ForEachRow(const Grid & grid, const TTask & task) const
  {
    this->ForEach<TMode>(
      grid.Rows(), [&](Offset row, unsigned int worker) { task(row % grid.size[1], row / grid.size[1], worker); });
  }

  /** As ForEachRow, for tasks that add to the neighbouring rows too. Blocks of rows are coloured like a chessboard
   * with four colours and take turns by colour, which fixes the order of every sum. Blocks are at least 8
   * rows thick. `afterTurn` gets the share that is done. */
  template <typename TTask>
  void
  ForEachRowExclusively(const Grid & grid, const TTask & task, const std::function<void(double)> & afterTurn = {}) const
  {
    // An even count keeps the colours apart across a periodic face.
    const auto   blocks = [](Offset size, Offset thickness) { return std::max<Offset>(1, size / (2 * thickness) * 2); };
    const Offset blocksY = blocks(grid.size[1], grid.dimension == 2 ? 8 : 16);
    const Offset blocksZ = blocks(grid.size[2], 8);
    const Offset acrossY = (blocksY + 1) / 2;
    for (Offset colourZ = 0; colourZ < std::min<Offset>(2, blocksZ); ++colourZ)
    {
      for (Offset colourY = 0; colourY < std::min<Offset>(2, blocksY); ++colourY)
      {
        this->ForEach(acrossY * ((blocksZ + 1) / 2), [&](Offset block, unsigned int worker) {
          const Offset j = 2 * (block % acrossY) + colourY;
          const Offset k = 2 * (block / acrossY) + colourZ;
          for (Offset z = k * grid.size[2] / blocksZ; z < (k + 1) * grid.size[2] / blocksZ; ++z)
          {
            for (Offset y = j * grid.size[1] / blocksY; y < (j + 1) * grid.size[1] / blocksY; ++y)
            {
              task(y, z, worker);
            }
          }
        });
        afterTurn ? afterTurn(static_cast<double>(2 * colourZ + colourY + 1) / (blocksZ > 1 ? 4 : 2)) : void();
      }
    }
  }

private:
  struct alignas(64) Share
  {
    std::atomic<Offset> taken{ 0 };
  };

  Executor &         m_Executor;
  unsigned int       m_Workers;
  mutable Executor * m_Crew{ nullptr };
};

/** Working room of which each worker has its own. */
template <typename T>
class Scratch
{
public:
  Scratch(const Team & team, Offset length, Arena * arena = nullptr)
    : m_Length(RoundUp(length, MaximumLanes))
    , m_Values(MakeBuffer<T>(m_Length * team.Workers(), arena))
  {}

  T *
  operator[](unsigned int worker) const
  {
    return m_Values.get() + worker * m_Length;
  }

private:
  Offset    m_Length;
  Buffer<T> m_Values;
};
} // namespace itk::tnc::detail

#endif
