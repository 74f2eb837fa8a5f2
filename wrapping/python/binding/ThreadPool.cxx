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
#include "ThreadPool.h"

#include <algorithm>
#include <utility>

namespace itk::tnc::detail
{
ThreadPool::~ThreadPool()
{
  {
    const std::lock_guard lock(m_Mutex);
    m_Closing = true;
  }
  m_Wake.notify_all();
  for (std::thread & thread : m_Threads)
  {
    thread.join();
  }
}

void
ThreadPool::Help(std::unique_lock<std::mutex> & lock)
{
  while (m_Untaken > 0)
  {
    const unsigned int worker = --m_Untaken;
    std::exception_ptr failure;
    lock.unlock();
    try
    {
      (*m_Work)(worker);
    }
    catch (...)
    {
      failure = std::current_exception();
    }
    lock.lock();
    m_Failure = failure ? failure : m_Failure;
    if (--m_Unfinished == 0)
    {
      m_Done.notify_one();
    }
  }
}

void
ThreadPool::Execute(unsigned int workers, const std::function<void(unsigned int)> & work)
{
  while (m_Threads.size() + 1 < std::min(workers, m_Workers))
  {
    m_Threads.emplace_back([this] {
      for (std::unique_lock lock(m_Mutex); !m_Closing; this->Help(lock))
      {
        m_Wake.wait(lock, [this] { return m_Closing || m_Untaken > 0; });
      }
    });
  }
  std::unique_lock lock(m_Mutex);
  m_Work = &work;
  m_Untaken = m_Unfinished = workers;
  m_Wake.notify_all();
  this->Help(lock);
  m_Done.wait(lock, [this] { return m_Unfinished == 0; });
  if (m_Failure)
  {
    std::rethrow_exception(std::exchange(m_Failure, nullptr));
  }
}
} // namespace itk::tnc::detail
