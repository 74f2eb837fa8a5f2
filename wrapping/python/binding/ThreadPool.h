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
#ifndef ThreadPool_h
#define ThreadPool_h

#include "detail/itkTNCExecutor.h"

#include <condition_variable>
#include <exception>
#include <thread>
#include <vector>

namespace itk::tnc::detail
{
/** The wheel's stand-in for ITK's multithreader. It lives for one call, so a fork finds no threads missing. */
class ThreadPool : public Executor
{
public:
  explicit ThreadPool(unsigned int workers)
    : m_Workers(workers)
  {}
  ~ThreadPool() override;

  unsigned int
  Workers() const override
  {
    return m_Workers;
  }

  void
  Execute(unsigned int workers, const std::function<void(unsigned int)> & work) override;

private:
  /** Takes shares of the current work until none is left. */
  void
  Help(std::unique_lock<std::mutex> & lock);

  const unsigned int                        m_Workers;
  std::vector<std::thread>                  m_Threads;
  std::mutex                                m_Mutex;
  std::condition_variable                   m_Wake;
  std::condition_variable                   m_Done;
  const std::function<void(unsigned int)> * m_Work{ nullptr };
  unsigned int                              m_Untaken{ 0 };
  unsigned int                              m_Unfinished{ 0 };
  std::exception_ptr                        m_Failure;
  bool                                      m_Closing{ false };
};
} // namespace itk::tnc::detail

#endif
