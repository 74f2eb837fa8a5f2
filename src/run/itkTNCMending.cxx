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
#include "run/itkTNCMending.h"

#include "noise/itkTNCSpikes.h"
#include "run/itkTNCChannelReader.h"
#include "solvers/itkTNCFilling.h"
#include "solvers/itkTNCHoles.h"

namespace itk::tnc::detail
{
namespace
{
using Point = Window::Point;
using State = Sheet::State;
} // namespace

Offset
Mending::Reach(const Settings & settings, const Grid & grid, unsigned int axis)
{
  constexpr Offset forSpikes = 4;
  const double     forHoles = (grid.dimension == 2 ? 64 : 24) / grid.step[axis];
  return settings.FillMissing ? std::max<Offset>(std::lround(forHoles), forSpikes)
                              : (settings.RemoveSpikes ? forSpikes : 0);
}

size_t
Mending::Bytes(const Grid & grid, unsigned int channels)
{
  // Finding spikes takes less than filling.
  return Sheet(grid).length * channels * (sizeof(double) + sizeof(State)) + FillingBytes(grid);
}

Mending::Mending(const Settings & settings,
                 const Window &   window,
                 const Model *    models,
                 unsigned int     channels,
                 Source &         source,
                 Callback         onStep)
  : m_Settings(settings)
  , m_Window(window)
  , m_Whole(window.GetGeometry(), window.padded, window.padded, window.team.GetExecutor())
  , m_Models(models)
  , m_Channels(channels)
  , m_Source(source)
  , m_OnStep(std::move(onStep))
  , m_Shape(window.grid)
  , m_Values(MakeBuffer<double>(m_Shape.length * channels))
  , m_States(MakeBuffer<State>(m_Shape.length * channels))
  , m_View{ m_Values.get() + m_Shape.first, Scalar::Double, window.padded, {}, m_Shape.length }
{
  for (unsigned int k = 0; k < 3; ++k)
  {
    m_View.stride[window.GetGeometry().Axes()[k]] = m_Shape.stride[k];
  }
  for (unsigned int channel = 0; channel < channels; ++channel)
  {
    this->Load(channel);
    if (models[channel].isMended)
    {
      settings.RemoveSpikes ? this->FindSpikes(channel) : void();
      const Offset depth = SeedHoles(
        this->SheetOf(channel), window.ToGrid(window.core.index), window.GetGeometry().GridOf(window.core.size).size);
      const Offset reach = Reach(settings, window.grid, window.GetGeometry().FinestAxes()[0]);
      m_Outcome.hasCutHoles |= depth > reach / 2 && this->IsCut(models[channel]);
      FillHoles(this->SheetOf(channel), Fill::Rough, window.team, m_OnStep);
    }
  }
}

Sheet
Mending::SheetOf(unsigned int channel) const
{
  Sheet sheet = m_Shape;
  sheet.values = m_Values.get() + channel * sheet.length;
  sheet.states = m_States.get() + channel * sheet.length;
  return sheet;
}

bool
Mending::IsCut(const Model & model) const
{
  const auto & axes = m_Window.GetGeometry().Axes();
  return std::any_of(axes.begin(), axes.end(), [&](unsigned int axis) {
    return axis < 3 && m_Window.padded.size[axis] < model.imageSize[axis];
  });
}

void
Mending::Load(unsigned int channel) const
{
  const Sheet sheet = this->SheetOf(channel);
  const bool  fills = m_Settings.FillMissing && m_Models[channel].isMended;
  std::fill_n(sheet.values, sheet.length, Field<double>::Missing);
  m_Window.ReadLines(
    m_Source, channel, [&](const MaskedView & view, const Line & line, const Point & at, double * labels) {
      double * const values = sheet.values + sheet.IndexOf(at);
      ReadLine(view, line, values);
      view.mask.data ? ReadLine(view.mask, { line.start, line.axis, line.length, 0 }, labels)
                     : void(std::fill_n(labels, line.length, 1));
      std::transform(
        values, values + line.length, labels, sheet.states + sheet.IndexOf(at), [fills](double value, double label) {
          return !std::isnan(value) ? State::Known : (fills && (label > 0 || label < 0) ? State::Hole : State::Absent);
        });
    });
}

void
Mending::FindSpikes(unsigned int channel)
{
  const Sheet        sheet = this->SheetOf(channel);
  const Grid &       grid = sheet.grid;
  Model              model = m_Models[channel];
  const Field<float> level(grid);
  {
    // Its level is the same on any intensity scale, and this one keeps a spike's height.
    model.intensityScale = std::isnormal(model.noiseSigma) ? model.noiseSigma : 1;
    const Field<float>         data(grid);
    const Field<float>         spare(grid);
    const ChannelReader<float> reader(m_Window, model, data, &level, spare);
    reader.Read(m_Source, channel);
    reader.MapLevel();
  }
  const auto  plane = m_Window.GetGeometry().FinestAxes();
  const auto  strideOf = [&](unsigned int k) { return sheet.stride[std::min(plane[k], grid.dimension - 1)]; };
  const Point begin = m_Window.ToGrid(m_Window.core.index);
  const Point size = m_Window.GetGeometry().GridOf(m_Window.core.size).size;
  // A spike may hide a lower one beside it.
  bool foundSome = true;
  for (int pass = 0; pass < 3 && foundSome; ++pass)
  {
    foundSome = false;
    m_Window.team.ForEachRow<KeepDenormals>(grid, [&](Offset y, Offset z, unsigned int) {
      for (Offset x = 0, i = sheet.IndexOf({ 0, y, z }); x < grid.size[0]; ++x, ++i)
      {
        if (IsSpike(sheet.values + i, strideOf(0), strideOf(1), model.noiseSigma * level.Row(y, z)[x], model.photon))
        {
          sheet.states[i] = State::Hole;
        }
      }
    });
    for (Offset i = 0; i < sheet.length; ++i)
    {
      if (sheet.states[i] == State::Hole && !std::isnan(sheet.values[i]))
      {
        sheet.values[i] = Field<double>::Missing;
        foundSome = true;
        m_Outcome.spikes += IsWithin(sheet.PointOf(i), begin, size);
      }
    }
  }
}

MaskedView
Mending::Read(const Box & box)
{
  // Between periodic faces the solver asks for pieces within the image, and the tile may hold them a period away.
  const Index & period = m_Window.GetGeometry().ImageSize();
  MaskedView    views{ m_View, {} };
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const Offset offset = box.index[axis] - m_View.box.index[axis];
    views.pixels.box.index[axis] += offset - Wrap(offset, period[axis]);
  }
  const bool hasMap =
    std::any_of(m_Models, m_Models + m_Channels, [](auto & model) { return model.variation.isGiven; });
  views.noiseMap = hasMap && Box{ {}, period }.Contains(box) ? m_Source.Read(box).noiseMap : View{};
  return views;
}

Outcome
Mending::Finish(const View & output)
{
  for (unsigned int channel = 0; channel < m_Channels; ++channel)
  {
    const Sheet sheet = this->SheetOf(channel);
    FillHoles(sheet, Fill::Sharp, m_Window.team, m_OnStep);

    const View          input = m_Source.Read(m_Window.core).pixels;
    std::atomic<Offset> holes{ 0 };
    m_Window.ForEachLine(m_Window.core, channel, [&](Line line, const Point & at, double * before) {
      double * const      values = sheet.values + sheet.IndexOf(at);
      const State * const states = sheet.states + sheet.IndexOf(at);
      const Offset        length = line.length;
      const Offset        start = line.start[line.axis];
      holes += std::count(states, states + length, State::Hole);
      for (Offset x = 0; m_Settings.NonNegative && x < length; ++x)
      {
        values[x] = states[x] == State::Hole ? std::max(values[x], 0.0) : values[x];
      }
      // What has not changed is copied, which is exact for every type.
      ReadLine(input, line, before);
      const auto isKept = [&](Offset x) { return states[x] == State::Absent || values[x] == before[x]; };
      for (Offset x = 0; x < length; x += line.length)
      {
        line.start[line.axis] = start + x;
        for (line.length = 1; x + line.length < length && isKept(x + line.length) == isKept(x);)
        {
          ++line.length;
        }
        isKept(x) ? CopyLine(input, output, line) : WriteLine(output, line, values + x);
      }
    });
    m_Outcome.filled += holes;
  }
  return m_Outcome;
}
} // namespace itk::tnc::detail
