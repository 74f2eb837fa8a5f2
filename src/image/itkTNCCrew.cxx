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
#include "image/itkTNCCrew.h"

#include <chrono>
#include <thread>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
constexpr std::chrono::microseconds LongestSpin{ 1500 };

/** Spins for a short while, and then sleeps until the alarm. */
template <typename TCondition>
void
Await(std::mutex & mutex, std::condition_variable & alarm, const TCondition & condition)
{
  for (const auto start = std::chrono::steady_clock::now(); !condition(); std::this_thread::yield())
  {
    if (std::chrono::steady_clock::now() - start > LongestSpin)
    {
      std::unique_lock lock(mutex);
      alarm.wait(lock, condition);
    }
  }
}
} // namespace

void
Crew::Gather(Executor & host, unsigned int workers, const std::function<void(Executor &)> & body)
{
  Crew                      crew(workers);
  std::atomic<unsigned int> arrivals{ 0 };
  std::exception_ptr        failure;
  host.Execute(workers, [&](unsigned int) {
    if (const unsigned int place = arrivals++; place > 0)
    {
      crew.Help(place);
      return;
    }
    try
    {
      body(crew);
    }
    catch (...)
    {
      failure = std::current_exception();
    }
    crew.m_IsDismissed = true;
    crew.Wake();
  });
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

void
Crew::Execute(unsigned int workers, const std::function<void(unsigned int)> & work)
{
  m_Work = &work;
  m_Unfinished = workers;
  for (unsigned int place = 0; place < workers; ++place)
  {
    m_Places[place].isOpen = true;
  }
  this->Wake();
  // A helper may never come, so the leader does whatever is left.
  for (unsigned int place = 0; place < workers; ++place)
  {
    this->Take(place);
  }
  Await(m_Mutex, m_Alarm, [this] { return m_Unfinished == 0; });
  if (m_Failure)
  {
    std::rethrow_exception(std::exchange(m_Failure, nullptr));
  }
}

void
Crew::Take(unsigned int place)
{
  if (!m_Places[place].isOpen.exchange(false))
  {
    return;
  }
  try
  {
    (*m_Work)(place);
  }
  catch (...)
  {
    const std::lock_guard lock(m_Mutex);
    m_Failure = std::current_exception();
  }
  if (--m_Unfinished == 0)
  {
    this->Wake();
  }
}

void
Crew::Help(unsigned int place)
{
  while (!m_IsDismissed)
  {
    Await(m_Mutex, m_Alarm, [&] { return m_IsDismissed || m_Places[place].isOpen; });
    this->Take(place);
  }
}

void
Crew::Wake()
{
  const std::lock_guard lock(m_Mutex);
  m_Alarm.notify_all();
}
} // namespace itk::tnc::detail
