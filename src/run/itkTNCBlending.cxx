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
#include "run/itkTNCBlending.h"

#include "run/itkTNCChannelReader.h"

namespace itk::tnc::detail
{
namespace
{
/** Calls task(values...) with each pixel of these fields. */
template <typename TTask, typename... TFields>
void
ForEachPixel(const Window & window, const TTask & task, const TFields &... fields)
{
  const auto alongRows = [&task, width = window.grid.size[0]](auto *... rows) {
    for (Offset x = 0; x < width; ++x)
    {
      task(rows[x]...);
    }
  };
  window.team.ForEachRow(window.grid, [&](Offset y, Offset z, unsigned int) { alongRows(fields.Row(y, z)...); });
}

template <typename T>
void
MarkKept(const Tile::Job & job, const Field<T> & data, unsigned int channel)
{
  job.window.ForEachLine(job.window.core, channel, [&](const Line & line, const Window::Point & at, double * sums) {
    const T * const f = data.Row(at[1], at[2]) + at[0];
    ReadLine(job.changes, line, sums);
    std::transform(sums, sums + line.length, f, sums, [](double sum, T value) { return sum + 0 * value; });
    WriteLine(job.changes, line, sums);
  });
}
} // namespace

// A pixel that one channel keeps, as where it saturates, still serves the others. The blend misses it if all keep it.
template <typename T>
void
ReadBlend(const Tile::Job & job, Source & source, const Solver<T> & solver)
{
  const Window & window = job.window;
  const Model &  blend = job.models[job.channel];
  const Field<T> data(window.grid);
  const Field<T> level(window.grid);
  const Field<T> variance(window.grid);
  double         total = 0;
  for (unsigned int channel = 0; channel < blend.mix.size(); ++channel)
  {
    if (blend.mix[channel] == 0)
    {
      continue;
    }
    const Model &          model = job.models[channel];
    const ChannelReader<T> reader(window, model, data, &level, solver.Solution());
    const auto             factor = static_cast<T>(blend.mix[channel] * model.intensityScale / blend.intensityScale);
    const auto share = static_cast<T>(std::pow(blend.mix[channel] * model.noiseSigma / blend.noiseSigma, 2));
    const auto addValue = [factor](T & sum, T value) { sum += factor * value; };
    const auto addVariance = [share](T & sum, T value, T local) {
      sum += std::isnan(value) ? 0 : share * local * local;
    };
    total += share;
    reader.Read(source, channel);
    ForEachPixel(window, addValue, solver.Data(), data);
    reader.Blank();
    reader.MapLevel(blend.brightnessPower);
    ForEachPixel(window, addVariance, variance, data, level);
    if (reader.KeepsSome())
    {
      MarkKept(job, data, channel);
    }
  }
  const auto blank = [](T & value, T sum) { value = sum > 0 ? value : Field<T>::Missing; };
  ForEachPixel(window, blank, solver.Data(), variance);
  if (solver.Level())
  {
    const auto root = [perTotal = static_cast<T>(1 / total)](T & local, T sum) {
      local = sum > 0 ? std::sqrt(sum * perTotal) : 1;
    };
    ForEachPixel(window, root, *solver.Level(), variance);
  }
}

template void
ReadBlend(const Tile::Job &, Source &, const Solver<float> &);
template void
ReadBlend(const Tile::Job &, Source &, const Solver<double> &);

void
AddToChannels(const Tile::Job & job, Line line, const double * change, double * room)
{
  const auto & unmix = job.models[job.channel].unmix;
  for (line.channel = 0; line.channel < unmix.size(); ++line.channel)
  {
    if (unmix[line.channel] != 0)
    {
      const double factor = unmix[line.channel] / job.models[line.channel].noiseSigma;
      ReadLine(job.changes, line, room);
      for (Offset x = 0; x < line.length; ++x)
      {
        room[x] += factor * change[x];
      }
      WriteLine(job.changes, line, room);
    }
  }
}
} // namespace itk::tnc::detail
