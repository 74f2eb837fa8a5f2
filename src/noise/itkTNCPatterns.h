#ifndef itkTNCPatterns_h
#define itkTNCPatterns_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

// What equal pixels mean: a background, the gaps between photons, or an enlargement.
namespace itk::tnc::detail
{
constexpr Offset LargestBackgroundSide = 13;

std::vector<Background>
FindBackgrounds(const Survey & survey);

/** Whether lone pixels are scattered over a constant level, as few photons are. */
bool
IsSpeckled(const std::vector<Patch> & patches);

/** An image that was enlarged by repeating its pixels. */
struct Enlargement
{
  double             area;    // of one pixel of the original
  double             sigma;   // of the noise in the quieter patches
  double             redness; // the power of their differences along the axes, over that of the noise
  std::vector<Patch> originals;
};

std::optional<Enlargement>
FindEnlargement(const std::vector<Patch> & patches);
} // namespace itk::tnc::detail

#endif
