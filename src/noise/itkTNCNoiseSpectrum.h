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
#ifndef itkTNCNoiseSpectrum_h
#define itkTNCNoiseSpectrum_h

#include "noise/itkTNCPatch.h"

#include <functional>
#include <memory>
#include <vector>

namespace itk::tnc::detail
{
/** Finds the noise's spectrum in the cosine transforms of whole patches. Frequencies are grouped in rings. */
class NoiseSpectrum
{
public:
  using Values = std::array<float, Patch::Area>;

  static constexpr size_t       FewestPatches = 8;
  static constexpr unsigned int Rings = 6;

  struct Estimate
  {
    double sigma;
    double correlation;
    double finest;    // the amplitude in the highest ring
    double ringSigma; // by the sum over the rings alone
  };

  explicit NoiseSpectrum(size_t mostPatches)
    : m_Transformed(new Transformed[mostPatches])
  {}

  /** May run on many threads. `values` are about 1 apart, and `level` has been subtracted from them. */
  void
  Set(size_t number, const Values & values, double level);

  /** Lets a patch that is set count. `values` gives it again, if that is needed. */
  void
  Select(size_t number, const std::function<Values()> & values);

  /** The median mixed difference over two pixels, against that over one. It is 1 for white noise, edges or not. */
  double
  GrowthWithDistance();

  size_t
  Patches() const
  {
    return m_Patches.size();
  }

  /** Looks past flattest patches that the end of the value range has squeezed. */
  Estimate
  EstimateUnclipped(double growth) const;

  /** Averages over strict and lenient tests for correlation, so that no small change in the image tips the result. */
  Estimate
  EstimateGradually(double growth) const;

private:
  struct Transformed
  {
    Values                    power;
    std::array<double, Rings> ringPower;
    double                    mean;
    double                    lowest;
    double                    highest;
    double                    deviation;
    double                    skewness;
  };
  using Selection = std::vector<const Transformed *>;
  using Amplitudes = std::array<double, Rings>;

  struct Flattest
  {
    Amplitudes amplitude;
    Amplitudes runnersUp; // the same for the next flattest
    Selection  patches;
  };

  /** A `lenience` above 1 takes more spectra for correlated noise. `growth` is GrowthWithDistance. */
  static Estimate
  Interpret(const Flattest & flattest, double growth, double lenience);

  static Flattest
  FindFlattest(const Selection & patches);

  /** How much stronger the noise is where the end of the value range does not squeeze it. */
  static double
  UnclippedGain(const Selection & patches, const Flattest & flattest, double sigma);

  std::unique_ptr<Transformed[]>    m_Transformed;
  Selection                         m_Patches;
  std::array<std::vector<float>, 2> m_Differences;
};
} // namespace itk::tnc::detail

#endif
