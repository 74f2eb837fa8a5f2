/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef Tags_h
#define Tags_h

#include "formats/dicom/Outline.h"

#include <gdcmFile.h>

#include <map>
#include <optional>

// The elements of a GDCM data set, by tags such as 0x00280010.
namespace itk::tnc::detail
{
namespace tag
{
constexpr uint32_t ImageType = 0x00080008;
constexpr uint32_t SOPClass = 0x00080016;
constexpr uint32_t SOPInstance = 0x00080018;
constexpr uint32_t Modality = 0x00080060;
constexpr uint32_t SeriesDescription = 0x0008103e;
constexpr uint32_t FrameType = 0x00089007;
constexpr uint32_t Study = 0x0020000d;
constexpr uint32_t Series = 0x0020000e;
constexpr uint32_t Photometric = 0x00280004;
constexpr uint32_t PlanarConfiguration = 0x00280006;
constexpr uint32_t Samples = 0x00280002;
constexpr uint32_t BitsAllocated = 0x00280100;
constexpr uint32_t BitsStored = 0x00280101;
constexpr uint32_t HighBit = 0x00280102;
constexpr uint32_t PixelRepresentation = 0x00280103;
constexpr uint32_t PaddingValue = 0x00280120;
constexpr uint32_t PaddingLimit = 0x00280121;
constexpr uint32_t Intercept = 0x00281052;
constexpr uint32_t Slope = 0x00281053;
constexpr uint32_t ValueTransformation = 0x00289145;
constexpr uint32_t DoseScaling = 0x3004000e;
constexpr uint32_t SharedGroups = 0x52009229;
constexpr uint32_t PerFrameGroups = 0x52009230;
} // namespace tag

/** All that comes before the pixels. */
gdcm::SmartPointer<gdcm::File>
ReadTags(const DicomOutline & outline);

bool
Has(const gdcm::DataSet & tags, uint32_t tag);

/** Empty if the element is missing. */
std::string
BytesOf(const gdcm::DataSet & tags, uint32_t tag);

/** Without padding. */
std::string
TextOf(const gdcm::DataSet & tags, uint32_t tag);

/** Of a decimal or an integer string. Empty unless all are finite numbers. */
std::vector<double>
NumbersOf(const gdcm::DataSet & tags, uint32_t tag);

std::optional<double>
NumberOf(const gdcm::DataSet & tags, uint32_t tag);

/** Of a binary element, which GDCM has brought into this machine's order. */
template <typename T>
std::vector<double>
ValuesOf(const gdcm::DataSet & tags, uint32_t tag)
{
  const std::string   bytes = BytesOf(tags, tag);
  std::vector<double> values(bytes.size() / sizeof(T));
  for (size_t i = 0; i < values.size(); ++i)
  {
    values[i] = Load<T>(bytes, i * sizeof(T), HostIsBigEndian());
  }
  return values;
}

unsigned int
ShortOf(const gdcm::DataSet & tags, uint32_t tag, unsigned int otherwise);

std::vector<gdcm::DataSet>
ItemsOf(const gdcm::DataSet & tags, uint32_t tag);

/** The tag of a vendor's element in the block that has this creator, or 0. */
uint32_t
PrivateTagOf(const gdcm::DataSet & tags, uint16_t group, const std::string & creator, uint8_t element);

/** The public elements that are text or numbers, under ITK's keys such as "0010|0010". */
std::map<std::string, std::string>
NotesOf(const gdcm::File & file);

void
SetText(gdcm::DataSet & tags, uint32_t tag, gdcm::VR::VRType vr, std::string text);

void
SetShort(gdcm::DataSet & tags, uint32_t tag, int value, bool isSigned = false);

void
SetItems(gdcm::DataSet & tags, uint32_t tag, const std::vector<gdcm::DataSet> & items);

/** From the first tag to the last, both included. */
void
Remove(gdcm::DataSet & tags, uint32_t first, uint32_t last = 0);

std::string
NewUid();
} // namespace itk::tnc::detail

#endif
