#ifndef itkTNCSurvey_h
#define itkTNCSurvey_h

#include "detail/itkTNCModel.h"
#include "image/itkTNCGeometry.h"

namespace itk::tnc::detail
{
/** A square of pixels from a lattice that is fixed to the image. NaN stands for what is missing or outside. */
struct Patch
{
  static constexpr Offset Side = 16;
  static constexpr Offset Area = Side * Side;

  uint64_t                 key;
  std::array<double, Area> values;
};

/** All that a part's model is chosen from: its range, and a sample of its patches that are not constant.
 *
 * The sample is the patches whose positions hash lowest. So surveys of pieces merge into exactly the survey of the
 * whole, however it was cut, provided that the cuts follow the lattice. */
struct Survey
{
  static constexpr size_t SampleSize = 512;

  /** Takes in a box within one frame. */
  void
  Add(const Settings &   settings,
      const Geometry &   geometry,
      const MaskedView & view,
      const Box &        box,
      unsigned int       channel);

  void
  Merge(const Survey & other);

  double             lowest{ std::numeric_limits<double>::infinity() };
  double             highest{ -std::numeric_limits<double>::infinity() };
  std::vector<Patch> patches; // by key
};

/** The manual values that are set, and the rest from the survey. */
Model
ChooseModel(const Settings & settings, const Geometry & geometry, const Survey & survey);
} // namespace itk::tnc::detail

#endif
