#ifndef itkTNCNoiseSpectrum_h
#define itkTNCNoiseSpectrum_h

#include "noise/itkTNCSurvey.h"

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
    double finest; // the amplitude in the highest ring
  };

  explicit NoiseSpectrum(size_t mostPatches) { m_Patches.reserve(mostPatches); }

  /** `values` are about 1 apart, and `level` has been subtracted from them. */
  void
  Add(const Values & values, double level);

  size_t
  Patches() const
  {
    return m_Patches.size();
  }

  Estimate
  EstimateNoise() const;

  /** The share of signal at middle frequencies, averaged over the patches, for noise of this amplitude there. */
  double
  Detail(double amplitude) const;

private:
  struct Transformed
  {
    Values power;
    double mean;
    double lowest;
    double highest;
    double deviation;
    double skewness;
  };
  using Selection = std::vector<const Transformed *>;
  using Amplitudes = std::array<double, Rings>;

  struct Flattest
  {
    Amplitudes amplitude;
    Amplitudes runnersUp; // the same for the next flattest
    Selection  patches;
  };

  static Flattest
  FindFlattest(const Selection & patches);

  /** How much stronger the noise is where the end of the value range does not squeeze it. */
  static double
  UnclippedGain(const Selection & patches, const Flattest & flattest, double sigma);

  /** The median mixed difference over two pixels, against that over one. It is 1 for white noise, edges or not. */
  double
  GrowthWithDistance() const;

  std::vector<Transformed>          m_Patches;
  std::array<std::vector<float>, 2> m_Differences;
};
} // namespace itk::tnc::detail

#endif
