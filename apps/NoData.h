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
#ifndef NoData_h
#define NoData_h

#include "Streams.h"

namespace itk::tnc::detail
{
/** Gives NaN for the values that mark a missing pixel, which is how the curvature maps know one. */
class NoDataSource : public Source
{
public:
  /** The other values are multiplied by `factor`. */
  NoDataSource(Source & source, const Header & header, double factor);

  MaskedView
  Read(const Box & box) override;

private:
  Source &  m_Source;
  Header    m_Header; // of what Read gives
  double    m_Factor;
  bool      m_Converts;
  BoxBuffer m_Buffer;
};

/** Keeps the pixels in a box of the result from becoming marks, by giving those that did their old values. */
void
KeepFromNoData(const Header & header, const View & input, const View & result, const Box & box);

/** Whether the type holds the header's marks. */
bool
NoDataFits(const Header & header, Scalar type);
} // namespace itk::tnc::detail

#endif
