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
