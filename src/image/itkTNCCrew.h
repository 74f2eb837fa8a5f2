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
#ifndef itkTNCCrew_h
#define itkTNCCrew_h

#include "detail/itkTNCExecutor.h"

#include <atomic>
#include <condition_variable>
#include <vector>

namespace itk::tnc::detail
{
/** Keeps a host's workers awake from one loop to the next. Waking them takes as long as a pass over a small image. */
class Crew : public Executor
{
public:
  /** The first of the host's workers to start runs the body, and the others help with what that gives the crew. */
  static void
  Gather(Executor & host, unsigned int workers, const std::function<void(Executor &)> & body);

  unsigned int
  Workers() const override
  {
    return static_cast<unsigned int>(m_Places.size());
  }

  void
  Execute(unsigned int workers, const std::function<void(unsigned int)> & work) override;

private:
  struct alignas(64) Place
  {
    std::atomic<bool> isOpen{ false };
  };

  explicit Crew(unsigned int workers)
    : m_Places(workers)
  {}

  void
  Take(unsigned int place);

  void
  Help(unsigned int place);

  void
  Wake();

  std::vector<Place>                        m_Places;
  const std::function<void(unsigned int)> * m_Work{ nullptr };
  std::atomic<unsigned int>                 m_Unfinished{ 0 };
  std::atomic<bool>                         m_IsDismissed{ false };
  std::mutex                                m_Mutex;
  std::condition_variable                   m_Alarm;
  std::exception_ptr                        m_Failure;
};
} // namespace itk::tnc::detail

#endif
