#ifndef Completeness_h
#define Completeness_h

#include "Header.h"

namespace itk::tnc::detail
{
/** Throws for a truncated file that has no DataBlock, and whose reader would fill in what is missing. */
void
CheckComplete(const ImageIOBase & io);
} // namespace itk::tnc::detail

#endif
