#ifndef itkTNCTransform_h
#define itkTNCTransform_h

#include "detail/itkTNCExecutor.h"
#include "detail/itkTNCPixels.h"

namespace itk::tnc::detail
{
/** A batch of complex 1D FFTW transforms, out of place, with each result contiguous. Strides count complex values. */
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
