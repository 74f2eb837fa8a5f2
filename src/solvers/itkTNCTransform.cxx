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
#include "solvers/itkTNCTransform.h"

#include <fftw3.h>

#include <stdexcept>

namespace itk::tnc::detail
{
namespace
{
template <typename T>
struct Library;

#define ITK_TNC_FFTW_LIBRARY(T, prefix)                                                                                \
  template <>                                                                                                          \
  struct Library<T>                                                                                                    \
  {                                                                                                                    \
    using Plan = prefix##plan;                                                                                         \
    using Complex = prefix##complex;                                                                                   \
    static inline const auto MakeThreadSafe = prefix##make_planner_thread_safe;                                        \
    static inline const auto GetThreads = prefix##planner_nthreads;                                                    \
    static inline const auto SetThreads = prefix##plan_with_nthreads;                                                  \
    static inline const auto MakePlan = prefix##plan_guru64_dft;                                                       \
    static inline const auto Execute = prefix##execute_dft;                                                            \
    static inline const auto Destroy = prefix##destroy_plan;                                                           \
  }
ITK_TNC_FFTW_LIBRARY(float, fftwf_);
ITK_TNC_FFTW_LIBRARY(double, fftw_);

/** FFTW's planner and its thread count are global. The host's lock keeps ITK's planning out, ours keeps other filters
 * out where the host has none, and FFTW's own covers every other library in the process. */
template <typename T>
class PlannerLock
{
public:
  explicit PlannerLock(Executor & executor)
    : m_Host(executor.LockPlanner())
    , m_Own(s_Mutex)
  {
    Library<T>::MakeThreadSafe();
  }

private:
  static inline std::mutex s_Mutex;

  std::unique_lock<std::mutex> m_Host;
  std::lock_guard<std::mutex>  m_Own;
};
} // namespace

template <typename T>
Transform<T>::Transform(Executor & executor, const Shape & shape, bool inverse, T * input, T * output)
  : m_Executor(executor)
{
  using FFTW = Library<T>;
  const fftw_iodim64 line{ shape.length, shape.inputStride, shape.outputStride };
  const fftw_iodim64 batch{ shape.count, shape.inputDistance, shape.outputDistance };

  const PlannerLock<T> lock(executor);
  // Setting the count for the first time wipes the planner, so it is set only where someone has already done so.
  const int threads = FFTW::GetThreads();
  if (threads != 1)
  {
    FFTW::SetThreads(1);
  }
  // Measuring would cost more than the whole job, and make the rounding vary from run to run.
  m_Plan = FFTW::MakePlan(1,
                          &line,
                          1,
                          &batch,
                          reinterpret_cast<typename FFTW::Complex *>(input),
                          reinterpret_cast<typename FFTW::Complex *>(output),
                          inverse ? FFTW_BACKWARD : FFTW_FORWARD,
                          FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
  if (threads != 1)
  {
    FFTW::SetThreads(threads);
  }
  if (!m_Plan)
  {
    throw std::runtime_error("FFTW could not plan a transform of length " + std::to_string(shape.length));
  }
}

template <typename T>
Transform<T>::~Transform()
{
  const PlannerLock<T> lock(m_Executor);
  Library<T>::Destroy(static_cast<typename Library<T>::Plan>(m_Plan));
}

template <typename T>
void
Transform<T>::Apply(T * input, T * output) const
{
  using FFTW = Library<T>;
  FFTW::Execute(static_cast<typename FFTW::Plan>(m_Plan),
                reinterpret_cast<typename FFTW::Complex *>(input),
                reinterpret_cast<typename FFTW::Complex *>(output));
}

template class Transform<float>;
template class Transform<double>;
} // namespace itk::tnc::detail
