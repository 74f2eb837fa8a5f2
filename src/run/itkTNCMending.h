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
#ifndef itkTNCMending_h
#define itkTNCMending_h

#include "detail/itkTNCRun.h"
#include "image/itkTNCSheet.h"
#include "run/itkTNCWindow.h"

namespace itk::tnc::detail
{
/** Holds a tile whose holes and spikes are to be filled. It stands in for the source and the output while a solver
 * runs, which then sees a rough fill. The fill that counts is made from the solver's result. */
class Mending : public Source
{
public:
  using Callback = std::function<void()>;

  /** How far beyond the solver's halo a tile looks for the far side of a hole, along an axis of the grid. */
  static Offset
  Reach(const Settings & settings, const Grid & grid, unsigned int axis);

  static size_t
  Bytes(const Grid & grid, unsigned int channels);

  /** Reads the padded box, finds its spikes, and fills roughly. */
  Mending(const Settings & settings,
          const Window &   window,
          const Model *    models,
          unsigned int     channels,
          Source &         source,
          Callback         onStep);

  /** Its core is the whole of the padded box. */
  const Window &
  GetWindow() const
  {
    return m_Whole;
  }

  const View &
  GetView() const
  {
    return m_View;
  }

  MaskedView
  Read(const Box & box) override;

  /** Fills the holes and writes the core. Returns what it did, and nothing of the solver's. */
  Outcome
  Finish(const View & output);

private:
  Sheet
  SheetOf(unsigned int channel) const;

  void
  Load(unsigned int channel) const;

  /** Turns them into holes. */
  void
  FindSpikes(unsigned int channel);

  /** Whether the image goes on beyond the padded box. */
  bool
  IsCut(const Model & model) const;

  const Settings &           m_Settings;
  const Window &             m_Window;
  const Window               m_Whole;
  const Model *              m_Models;
  const unsigned int         m_Channels;
  Source &                   m_Source;
  const Callback             m_OnStep;
  const Sheet                m_Shape;
  const Buffer<double>       m_Values;
  const Buffer<Sheet::State> m_States;
  View                       m_View;
  Outcome                    m_Outcome;
};
} // namespace itk::tnc::detail

#endif
