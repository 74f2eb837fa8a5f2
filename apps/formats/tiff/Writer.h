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
#ifndef Writer_h
#define Writer_h

#include "formats/Format.h"
#include "formats/tiff/Page.h"

namespace itk::tnc::detail
{
/** One directory of a file to be written, and where its pixels come from. */
struct TiffOutputPage
{
  enum class Content : uint8_t
  {
    Image,    // values of an image, from `first` on
    Reduced,  // the same, averaged down from `fullSize`
    Unchanged // the source file's own bytes
  };

  TiffDirectory               directory;
  Content                     content{ Content::Image };
  size_t                      image{ 0 };
  Offset                      first{ 0 };
  Offset                      slices{ 1 }; // Those after the first have no directory.
  std::array<Offset, 2>       fullSize{};
  std::vector<TiffOutputPage> children{}; // its SubIFDs
};

/** The pixels of all pages follow each other without a gap, as ImageJ needs. `form` gives the byte order, and says
 * whether BigTIFF is wanted where it is not needed. `source` holds the unchanged pages. */
Plan
PlanTiff(const TiffFile &            form,
         std::vector<TiffOutputPage> pages,
         const std::vector<Header> & images,
         const fs::path &            source,
         const Destination &         to);

/** A new file, whose axes and calibration are told in ImageJ's way, or in OME's if it is named so. */
Plan
CreateTiff(const Header & source, const Destination & to);
} // namespace itk::tnc::detail

#endif
