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
#ifndef Arrangement_h
#define Arrangement_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** Between the order in which a file stores an image's values, and the filter's boxes. The file is taken as a series
 * of lines: a row of pixels along x, with whatever axes are faster than x. */
class Arrangement
{
public:
  /** Puts one channel of a whole row into the view. */
  using Rows = std::function<void(const Line & row, const View & into)>;

  explicit Arrangement(const Header & header);

  /** Fills a contiguous view, and asks for the values in the file's order. */
  void
  Gather(const Values & values, const View & into) const;

  /** The values in the file's order. This object must outlive them. */
  Values
  Serve(Rows rows) const;

private:
  /** An axis of the file, which counts in steps of `step` along x, y, z, the volumes or the channels. */
  struct Dimension
  {
    Offset size;
    size_t along;
    Offset step;
  };

  using Place = std::array<Offset, 5>;

  /** The place that is the given number of values on, along these dimensions. */
  static Place
  PlaceOf(const std::vector<Dimension> & dimensions, Offset number, Place from = {});

  /** Calls line(number, place) for those lines that may meet the box, in order. */
  void
  ForEachLine(const Box &                                        box,
              size_t                                             level,
              Offset                                             number,
              const Place &                                      place,
              const std::function<void(Offset, const Place &)> & line) const;

  /** The values of a line that belong to the given one of the faster places, as a view of a row. */
  View
  ViewOf(const char * line, Offset lead, const Line & row) const;

  Scalar                 m_Type;
  Offset                 m_Width{ 0 };
  Offset                 m_Channels;
  Offset                 m_Leads{ 1 };
  std::vector<Dimension> m_Faster;
  std::vector<Dimension> m_Slower;
};
} // namespace itk::tnc::detail

#endif
