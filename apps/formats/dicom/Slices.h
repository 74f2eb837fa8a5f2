#ifndef Slices_h
#define Slices_h

#include "formats/dicom/Instance.h"
#include "formats/dicom/Tags.h"

namespace itk::tnc::detail
{
/** Where each picture of a file lies, and what tells it from others at that place. */
std::vector<DicomSlice>
SlicesOf(const gdcm::DataSet & tags, const DicomInstance & instance, bool converts);
} // namespace itk::tnc::detail

#endif
