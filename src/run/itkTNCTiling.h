#ifndef itkTNCTiling_h
#define itkTNCTiling_h

#include "detail/itkTNCPixels.h"

#include <functional>

namespace itk::tnc::detail
{
/** Cuts a region of one frame into tiles of nearly equal size. */
class Tiling
{
public:
  /** The memory that a tile takes, from its size with and without the halo. */
  using Cost = std::function<double(const Index & padded, const Index & core)>;

  /** One tile. */
  Tiling(const Index & imageSize, const Index & halo, bool periodic, const Index & regionSize);

  /** Cuts until every tile is within the budget, or as small as makes sense. Returns the largest tile's cost. */
  double
  Fit(const Cost & cost, double budget);

  Offset
  Tiles() const
  {
    return Box{ {}, m_Counts }.Pixels();
  }

  /** A tile of the region that starts at `origin`. */
  Box
  Core(const Index & origin, Offset tile) const;

  /** The box with its halo. Between periodic faces it may reach outside the image. */
  Box
  Pad(const Box & core) const;

private:
  Index m_ImageSize;
  Index m_Halo;
  bool  m_Periodic;
  Index m_RegionSize;
  Index m_Counts{ 1, 1, 1, 1 };
};
} // namespace itk::tnc::detail

#endif
