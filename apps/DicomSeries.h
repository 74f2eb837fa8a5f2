#ifndef DicomSeries_h
#define DicomSeries_h

#include "InputImage.h"

namespace itk::tnc::detail
{
/** A folder's DICOM images as a volume in the order of their positions, each rescaled by its own slope and intercept.
 * Positions that all repeat make a series of volumes. Files that are no DICOM images are passed over. */
std::unique_ptr<InputImage>
OpenDicomSeries(const std::string & folder, const std::string & series);
} // namespace itk::tnc::detail

#endif
