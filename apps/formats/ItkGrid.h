#ifndef ItkGrid_h
#define ItkGrid_h

#include "formats/Header.h"

// ITK's geometry, which MetaImage and NRRD share: n axes with n coordinates each, and the channels within a pixel.
namespace itk::tnc::detail
{
struct GridAxis
{
  Offset              size;
  double              spacing;
  double              origin;
  std::vector<double> direction;
};

using ItkGrid = std::vector<GridAxis>;

/** The axes in space, and then those of the volumes. */
ItkGrid
GridOf(const Header & header);

/** Adds the axes, the first three in space, and sets the origin. */
void
AddGrid(Header & header, const ItkGrid & grid);

/** The header in the grid's order, without what a grid loses: a 2D image's place in the third dimension. */
Header
OnItkGrid(const Header & header);
} // namespace itk::tnc::detail

#endif
