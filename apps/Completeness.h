#ifndef Completeness_h
#define Completeness_h

#include "Header.h"

namespace itk::tnc::detail
{
/** Throws for a truncated file of a format whose reader would fill in what is missing. The ImageIO has read its
 * header. */
void
CheckComplete(ImageIOBase & io, const Header & header);
} // namespace itk::tnc::detail

#endif
