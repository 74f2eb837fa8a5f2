#ifndef itkTNCAreas_h
#define itkTNCAreas_h

#include "detail/itkTNCPixels.h"

#include <vector>

namespace itk::tnc::detail
{
/** The states of a slice's pixels. */
enum class Mark : uint8_t
{
  Other,
  Equal, // to a background's value
  Kept
};

/** Marks as kept the equal pixels that fill a square or a line of this area, and those that border on them. */
void
KeepAreas(std::vector<Mark> & marks, Offset width, Offset area);
} // namespace itk::tnc::detail

#endif
