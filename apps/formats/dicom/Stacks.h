#ifndef Stacks_h
#define Stacks_h

#include "formats/dicom/Instance.h"

namespace itk::tnc::detail
{
/** Slices that make one image, in its order. */
struct DicomStack
{
  Header                          header;
  std::vector<const DicomSlice *> slices;
  std::string                     apartBy; // what keeps it from the largest stack, such as "size"
  double misplaced{ 0.0 };                 // how far the farthest slice lies from its place on the header's even grid
};

/** Sorts all slices of a series into images, the largest first. Slices that share their size and orientation make a
 * volume, in the order of their positions, and positions that repeat make several. */
std::vector<DicomStack>
StackSlices(const std::vector<DicomInstance> & files);
} // namespace itk::tnc::detail

#endif
