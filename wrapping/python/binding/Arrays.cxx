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
#include "Arrays.h"

namespace py = pybind11;

namespace itk::tnc::detail
{
namespace
{
Scalar
ScalarOfType(const py::dtype & type)
{
  const auto first = type.kind() == 'f' ? Scalar::Float : (type.kind() == 'i' ? Scalar::Int8 : Scalar::UInt8);
  const auto last = type.kind() == 'f' ? Scalar::LongDouble : (type.kind() == 'i' ? Scalar::Int64 : Scalar::UInt64);
  for (auto i = static_cast<int>(first); i <= static_cast<int>(last); ++i)
  {
    if (std::string_view("fiu").find(type.kind()) != std::string_view::npos &&
        SizeOf(static_cast<Scalar>(i)) == static_cast<size_t>(type.itemsize()))
    {
      return static_cast<Scalar>(i);
    }
  }
  throw py::type_error("Pixels must be integers or real numbers, but are " +
                       py::str(py::handle(type)).cast<std::string>());
}
} // namespace

View
ViewOf(const py::array & array, const Index & origin)
{
  View view{ const_cast<void *>(array.data()), ScalarOfType(array.dtype()), { origin } };
  for (unsigned int axis = 0; axis < 4; ++axis)
  {
    view.box.size[axis] = array.shape(3 - axis);
    view.stride[axis] = array.strides(3 - axis) / array.itemsize();
  }
  view.channelStride = array.strides(4) / array.itemsize();
  return view;
}
} // namespace itk::tnc::detail
