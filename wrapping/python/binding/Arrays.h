#ifndef Arrays_h
#define Arrays_h

#include "detail/itkTNCPixels.h"

#include <pybind11/numpy.h>

namespace itk::tnc::detail
{
/** Views an aligned array in native byte order whose axes are time, z, y, x and channel. */
View
ViewOf(const pybind11::array & array, const Index & origin = {});
} // namespace itk::tnc::detail

#endif
