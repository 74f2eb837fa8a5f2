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
#ifndef Stack_h
#define Stack_h

#include "formats/tiff/PageReader.h"

// What the programs that write TIFF say about how its pages belong together.
namespace itk::tnc::detail
{
struct TiffStack
{
  Header              header;
  std::vector<size_t> pages;       // in the order of the header's axes
  Offset              slices{ 1 }; // for each page; those after the first follow it without a directory
};

/** The pages of a file, without its thumbnails, overviews and masks. */
struct TiffPages
{
  /** A stack of one page, calibrated by its resolution. */
  TiffStack
  Start(size_t page) const;

  /** Takes the next `count` slices from `first` on, or returns false if they are not there or not alike. Throws if
   * they should follow a single page, and the file ends within them. */
  bool
  Fill(TiffStack & stack, size_t first, double count) const;

  std::vector<TiffPixels>    pages;
  uint64_t                   fileSize;
  std::vector<std::string> & warnings;
};

/** Each of these gives nothing for a file that is not of its kind. */
std::vector<TiffStack>
ReadOmeStacks(const TiffPages & file);
std::vector<TiffStack>
ReadImageJStack(const TiffPages & file);
std::vector<TiffStack>
ReadShapedStacks(const TiffPages & file);
std::vector<TiffStack>
ReadZeissStack(const TiffPages & file);
std::vector<TiffStack>
ReadMetaMorphStack(const TiffPages & file);

/** Each run of pages that are alike is a volume. */
std::vector<TiffStack>
ReadPlainStacks(const TiffPages & file);

/** Sets the scale, the place and the no-data value, if the directory has them. */
void
ReadGeoTiff(const TiffDirectory & directory, Header & header);

bool
IsImageJ(const std::string & description);

/** For a header in the order x, y, channels, z, volumes, after any interleaved samples. */
std::string
DescribeForImageJ(const Header & header, Offset pageChannels);

/** Without the lines on the range and the meaning of the values. */
std::string
WithoutImageJValues(const std::string & description);

bool
IsOme(const std::string & description);

/** Like DescribeForImageJ. Throws for a type that OME lacks. */
std::string
DescribeForOme(const Header & header, Offset pageChannels);

/** Makes a description fit a copy with this name and, if it is given, this type. */
std::string
UpdateOme(const std::string & xml, const std::string & name, std::optional<Scalar> type);
} // namespace itk::tnc::detail

#endif
