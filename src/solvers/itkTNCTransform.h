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
#ifndef itkTNCTransform_h
#define itkTNCTransform_h

#include "detail/itkTNCExecutor.h"
#include "detail/itkTNCPixels.h"

namespace itk::tnc::detail
{
/** A batch of complex 1D FFTW transforms, out of place. Strides count complex values. */
template <typename T>
class Transform
{
public:
  struct Shape
  {
    Offset length;
    Offset count;
    Offset inputStride;
    Offset inputDistance;
    Offset outputDistance;
    Offset outputStride{ 1 };
  };

  /** The two buffers only show the alignment of those that Apply will get. */
  Transform(Executor & executor, const Shape & shape, bool inverse, T * input, T * output);
  Transform(const Transform &) = delete;
  Transform &
  operator=(const Transform &) = delete;
  ~Transform();

  /** May run on many threads at once, and may overwrite its input. */
  void
  Apply(T * input, T * output) const;

private:
  Executor & m_Executor;
  void *     m_Plan;
};
} // namespace itk::tnc::detail

#endif
