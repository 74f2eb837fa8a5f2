#ifndef itkTNCCurvature_h
#define itkTNCCurvature_h

#include "detail/itkTNCPixels.h"
#include "itkTotalNormalCurvatureEnums.h"

namespace itk::tnc::detail
{
/** What a user can set on a curvature map, under the filter's names. */
struct CurvatureSettings
{
  TotalNormalCurvatureEnums::Measure Measure{ TotalNormalCurvatureEnums::Measure::TotalNormal };
  unsigned int                       NumberOfDirections{ 8 };
  bool                               UseImageSpacing{ true };
};

/** A pixel on a face borrows its neighbour's stencil, and so reads two pixels away. */
constexpr Offset CurvatureRadius = 2;

void
Validate(const CurvatureSettings & settings, const Layout & layout);

/** Maps a box of a 2D height field. The input covers the box and CurvatureRadius around it. */
void
MapCurvature(const CurvatureSettings & settings,
             const Layout &            layout,
             const View &              input,
             const View &              output,
             const Box &               box);
} // namespace itk::tnc::detail

#endif
