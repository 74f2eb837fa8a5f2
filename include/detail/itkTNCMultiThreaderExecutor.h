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
#ifndef itkTNCMultiThreaderExecutor_h
#define itkTNCMultiThreaderExecutor_h

#include "detail/itkTNCExecutor.h"
#include "itkMultiThreaderBase.h"

#if defined(ITK_USE_FFTWF) || defined(ITK_USE_FFTWD)
#include "itkFFTWGlobalConfiguration.h"
#endif

#include <algorithm>
#include <cstdlib>

namespace itk::tnc::detail
{
/** Runs the numerics on an ITK multithreader, and plans under ITK's FFTW lock. */
class MultiThreaderExecutor : public Executor
{
public:
  /** Workers share tasks out among themselves, so more of them than threads would only cost memory. */
  MultiThreaderExecutor(MultiThreaderBase & threader, unsigned int workUnits)
    : m_Threader(threader)
    , m_Workers(std::clamp<unsigned int>(workUnits, 1, threader.GetMaximumNumberOfThreads()))
    , m_WorkUnitsBefore(threader.GetNumberOfWorkUnits())
  {}

  /** The Platform threader lowers its maximum with its work units, which would hold the next update back. */
  ~MultiThreaderExecutor() override { m_Threader.SetNumberOfWorkUnits(m_WorkUnitsBefore); }

  unsigned int
  Workers() const override
  {
    return m_Workers;
  }

  void
  Execute(unsigned int workers, const std::function<void(unsigned int)> & work) override
  {
    m_Threader.SetNumberOfWorkUnits(workers);
    m_Threader.ParallelizeArray(
      0, workers, [&work](SizeValueType worker) { work(static_cast<unsigned int>(worker)); }, nullptr);
  }

#if (defined(ITK_USE_FFTWF) || defined(ITK_USE_FFTWD)) && !defined(ITK_USE_CUFFTW)
  std::unique_lock<std::mutex>
  LockPlanner() override
  {
    // Without a home, as under a service manager, ITK fails to set FFTW up. It then plans nothing of its own either.
    if (!std::getenv("HOME") && !std::getenv("HOMEPATH") && !std::getenv("ITK_FFTW_WISDOM_CACHE_BASE"))
    {
      return {};
    }
    // ITK sets its configuration up on first use, which is not safe on several threads at once.
    static std::mutex & mutex = FFTWGlobalConfiguration::GetLockMutex();
    return std::unique_lock<std::mutex>(mutex);
  }
#endif

private:
  MultiThreaderBase & m_Threader;
  unsigned int        m_Workers;
  unsigned int        m_WorkUnitsBefore;
};
} // namespace itk::tnc::detail

#endif
