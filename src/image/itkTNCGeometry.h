#ifndef itkTNCGeometry_h
#define itkTNCGeometry_h

#include "detail/itkTNCSettings.h"
#include "image/itkTNCField.h"

namespace itk::tnc::detail
{
/** How an image falls into frames, which are filtered apart, and how a frame maps to a solver's grid. A frame is a
 * volume, or a slice in slicewise mode. Axes of one pixel are left out, so a single slice is a 2D problem. */
class Geometry
{
public:
  Geometry(const Settings & settings, const Layout & layout);

  /** The image axis behind each axis of the grid. Time, in which a frame is one pixel long, fills spare places. */
  const std::array<unsigned int, 3> &
  Axes() const
  {
    return m_Axes;
  }

  /** The grid for a box within one frame. */
  Grid
  GridOf(const Index & size) const;

  /** The grid of a whole frame. */
  Grid
  FrameGrid() const
  {
    return this->GridOf(m_FrameSize);
  }

  /** 1 for a line and 3 for cubic voxels; thick slices put a volume between 2 and 3. */
  double
  EffectiveDimension() const;

  const Index &
  ImageSize() const
  {
    return m_ImageSize;
  }

  Offset
  Frames() const;

  Box
  Frame(Offset frame) const;

private:
  Index                       m_ImageSize;
  Index                       m_FrameSize;
  std::array<unsigned int, 3> m_Axes{ 3, 3, 3 };
  Grid                        m_Grid;
};
} // namespace itk::tnc::detail

#endif
