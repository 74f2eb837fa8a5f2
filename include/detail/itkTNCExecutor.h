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
