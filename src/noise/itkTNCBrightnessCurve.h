#ifndef itkTNCBrightnessCurve_h
#define itkTNCBrightnessCurve_h

#include "noise/itkTNCBlockSample.h"
#include "noise/itkTNCPool.h"

namespace itk::tnc::detail
{
/** The noise's variance as a function of brightness. Photon and camera noise make it a line; a Rayleigh floor, clipping
 * or a camera's gamma bend it. It may rise towards either end, so that a negated image gets the same. */
class BrightnessCurve
{
public:
  explicit BrightnessCurve(const BlockSample & sample);

  /** Takes in the sample's block of this number, with its powers over what the position explains. */
  void
  Add(size_t block, double weight, const Reading & reading);

  /** Fits the curve to the blocks that were added since the last fit. */
  void
  Fit();

  double
  At(size_t block) const;

  /** Keeps this share of each knot's logarithmic distance from the level. */
  void
  Flatten(double level, double share);

  /** In the image's units, and continued over its range. */
  void
  Export(double lowest, double highest, NoiseVariation & variation) const;

private:
  struct Place
  {
    size_t knot;
    double towardsNext;
  };

  /** For noise that grows towards one end. Clipping at that end lowers it again, so such blocks are left out. */
  struct Side
  {
    std::vector<Pool>         pools;
    std::vector<WeightedMean> centres;
  };

  std::vector<double>
  FitRising(const Side & side, bool upwards) const;

  const BlockSample & m_Sample;
  std::vector<double> m_Knots;
  std::vector<Place>  m_Places;
  std::array<Side, 2> m_Sides;
  std::vector<double> m_Variances;
};
} // namespace itk::tnc::detail

#endif
