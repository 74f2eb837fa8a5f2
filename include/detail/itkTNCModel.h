#ifndef itkTNCModel_h
#define itkTNCModel_h

#include "detail/itkTNCPixels.h"
#include "detail/itkTNCSettings.h"

#include <vector>

namespace itk::tnc::detail
{
/** The numbers that one part of an image is filtered with. A part is one channel of one volume, or of one slice in
 * slicewise mode; parts are counted by channel first, then by slice and by time. */
struct Model
{
  double noiseSigma{ 0.0 };
  double alpha{ 0.0 };
  double beta{ 0.0 };
  double gamma{ manual::Gamma };
  double intensityScale{ 1.0 };
  double tau{ manual::Tau };
  double offset{ 0.0 }; // A typical value. Subtracting it saves the solvers' precision for the differences.

  bool
  ChangesNothing() const
  {
    return alpha == 0 && beta == 0;
  }
};

/** The three terms, each with its weight. */
struct Energy
{
  double curvature{ 0.0 };
  double totalVariation{ 0.0 };
  double fidelity{ 0.0 };

  double
  Total() const
  {
    return curvature + totalVariation + fidelity;
  }
};

/** Surveys the whole image, reading about `pixelsAtOnce` at a time, and gives each part its model. */
std::vector<Model>
ChooseModels(const Settings & settings, const Layout & layout, Source & source, Offset pixelsAtOnce);
} // namespace itk::tnc::detail

#endif
