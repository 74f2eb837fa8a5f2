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
#ifndef Preview_h
#define Preview_h

#include "Output.h"

namespace itk::tnc::detail
{
/** A picture of the input, the result, what was removed and the noise's level, side by side. A volume gets a row for
 * each of its three middle slices. It sees the boxes as they pass, and keeps only what it will draw. */
class Preview
{
public:
  enum class Layer : uint8_t
  {
    Input,
    Result,
    Noise
  };

  /** Throws if the file cannot be written. */
  Preview(const std::string & path, const Header & image);

  /** The view has the image's channels, and covers the box. */
  void
  See(Layer layer, const View & view, const Box & box);

  /** All that it takes beyond what it holds from the start. */
  size_t
  BufferBytes() const
  {
    return 3 * m_Output->GetHeader(0).Bytes();
  }

  void
  Draw();

  void
  Commit() const
  {
    m_Output->Commit();
  }

private:
  struct Plane
  {
    std::array<unsigned int, 2>        axes;    // across and down
    std::array<std::vector<Offset>, 2> indices; // of the image's pixel for each of the picture's
    std::array<std::vector<float>, 3>  layers;
  };

  /** The values at these shares of all that are finite, of a function of the three layers. */
  std::array<double, 2>
  Quantiles(const std::function<double(const Plane &, size_t)> & value, double low, double high) const;

  Header                m_Header;
  Index                 m_Middle{};
  unsigned int          m_Channels; // those that are shown
  std::vector<Plane>    m_Planes;
  Offset                m_Column{ 0 };
  std::optional<Output> m_Output;
};
} // namespace itk::tnc::detail

#endif
