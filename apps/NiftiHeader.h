#ifndef NiftiHeader_h
#define NiftiHeader_h

#include "Header.h"

// ITK's writer drops most of a NIfTI header: the description, the intent, slice timing, and which space each of the
// two transforms leads to. The grid does not change, so the input's own fields still hold.
namespace itk::tnc::detail
{
/** The bytes in this machine's order, or none for another format. */
std::string
ReadNiftiHeader(const ImageIOBase & io);

/** Puts all but the fields on how pixels are stored into a header that ITK has written. */
void
RestoreNiftiHeader(const Header & header, const std::string & path);
} // namespace itk::tnc::detail

#endif
