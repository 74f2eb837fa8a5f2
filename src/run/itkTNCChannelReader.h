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
#ifndef itkTNCChannelReader_h
#define itkTNCChannelReader_h

#include "detail/itkTNCModel.h"
#include "run/itkTNCWindow.h"

namespace itk::tnc::detail
{
/** Brings one channel of a tile into a solver's fields. Read, Blank and MapLevel follow each other. */
template <typename T>
class ChannelReader
{
public:
  /** `level` is null where no noise map is wanted. */
  ChannelReader(const Window &   window,
                const Model &    model,
                const Field<T> & data,
                const Field<T> * level,
                const Field<T> & spare)
    : m_Window(window)
    , m_Model(model)
    , m_Data(data)
    , m_Level(level)
    , m_Spare(spare)
  {}

  /** Besides the fields. */
  static size_t
  Bytes(const Grid & grid, const Model & model, unsigned int workers);

  /** Fills the data with the values less the offset, over the intensity scale. */
  void
  Read(Source & source, unsigned int channel) const;

  /** Makes the pixels missing that keep their values: backgrounds, and where a given map is zero. */
  void
  Blank() const;

  /** Fills the level with the local sigma over the model's. It is 1 at missing pixels. The factor for the brightness
   * is raised to this power. */
  void
  MapLevel(double brightnessPower = 1) const;

  bool
  KeepsSome() const
  {
    return !m_Model.backgrounds.empty() || m_Model.variation.isGiven;
  }

private:
  void
  KeepLargeAreas() const;

  void
  ApplyCurve(T * row) const;

  void
  ApplyField(T * row, Offset y, Offset z, double * line) const;

  const Window &   m_Window;
  const Model &    m_Model;
  const Field<T> & m_Data;
  const Field<T> * m_Level;
  const Field<T> & m_Spare; // Until Blank: Kept, or the number of the background that a pixel equals, from 1.
};
} // namespace itk::tnc::detail

#endif
