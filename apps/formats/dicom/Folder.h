#ifndef Folder_h
#define Folder_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** One series from a folder and those within it, or nothing if they hold no DICOM image. */
std::unique_ptr<Container>
OpenDicomFolder(const fs::path & folder, const Request & request);

struct DicomInstance;

std::unique_ptr<Container>
OpenDicomSeries(std::vector<DicomInstance> files, const Request & request);
} // namespace itk::tnc::detail

#endif
