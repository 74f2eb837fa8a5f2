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
#ifndef Pickling_h
#define Pickling_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

#include <pybind11/pybind11.h>

#include <tuple>

// Models and surveys travel between Dask's workers, which run the same build, as the bytes of their members.
namespace itk::tnc::detail
{
inline auto
MembersOf(Survey & s)
{
  return std::tie(s.lowest, s.highest, s.largestGivenSigma, s.patches, s.summaries, s.constants);
}

inline auto
MembersOf(Model & m)
{
  NoiseVariation & v = m.variation;
  return std::tuple_cat(
    std::tie(m.noiseSigma, m.alpha, m.beta, m.gamma, m.intensityScale, m.tau, m.offset, m.width, m.startingEdge),
    std::tie(m.brightnessVariance, m.trend, m.followsNoise, m.lowest, m.highest, m.backgrounds, m.mix, m.unmix),
    std::tie(m.penalties,
             m.brightnessPower,
             m.gain,
             m.photon,
             m.isMended,
             m.refinement,
             m.spectrum,
             m.isCautious,
             m.isDim,
             m.imageSize,
             m.origin),
    std::tie(v.brightness, v.byBrightness, v.cells, v.cellSize, v.byPosition, v.isGiven));
}

template <typename T>
pybind11::bytes
Pack(const std::vector<T> & values)
{
  static_assert(std::is_trivially_copyable_v<T>);
  return { reinterpret_cast<const char *>(values.data()), values.size() * sizeof(T) };
}

template <typename T>
pybind11::bytes
Pack(const T & value)
{
  static_assert(std::is_trivially_copyable_v<T>);
  return { reinterpret_cast<const char *>(&value), sizeof(T) };
}

template <typename T>
void
Unpack(const std::string & bytes, std::vector<T> & values)
{
  values.resize(bytes.size() / sizeof(T));
  std::copy_n(bytes.data(), values.size() * sizeof(T), reinterpret_cast<char *>(values.data()));
}

template <typename T>
void
Unpack(const std::string & bytes, T & value)
{
  bytes.copy(reinterpret_cast<char *>(&value), sizeof(T));
}

template <typename T>
auto
Pickling()
{
  return pybind11::pickle(
    [](const T & object) {
      return std::apply([](const auto &... members) { return pybind11::tuple(pybind11::make_tuple(Pack(members)...)); },
                        MembersOf(const_cast<T &>(object)));
    },
    [](const pybind11::tuple & state) {
      T      object;
      size_t next = 0;
      std::apply([&](auto &... members) { (Unpack(state[next++].cast<std::string>(), members), ...); },
                 MembersOf(object));
      return object;
    });
}
} // namespace itk::tnc::detail

#endif
