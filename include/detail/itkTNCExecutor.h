#ifndef itkTNCExecutor_h
#define itkTNCExecutor_h

#include <functional>
#include <mutex>

namespace itk::tnc::detail
{
/** The seam through which threads reach the numerics. This base runs everything on the calling thread. */
class Executor
{
public:
  virtual ~Executor() = default;

  virtual unsigned int
  Workers() const
  {
    return 1;
  }

  /** Calls work(0) ... work(workers - 1), in any order or at once, and waits for them. */
  virtual void
  Execute(unsigned int workers, const std::function<void(unsigned int)> & work)
  {
    for (unsigned int worker = 0; worker < workers; ++worker)
    {
      work(worker);
    }
  }

  /** Holds whatever lock the host's own FFTW planning takes. */
  virtual std::unique_lock<std::mutex>
  LockPlanner()
  {
    return {};
  }
};
} // namespace itk::tnc::detail

#endif
