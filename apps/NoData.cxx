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
#include "NoData.h"

#include "formats/Encoding.h"

#include <cmath>

namespace itk::tnc::detail
{
NoDataSource::NoDataSource(Source & source, const Header & header, double factor)
  : m_Source(source)
  , m_Header(header)
  , m_Factor(factor)
  , m_Converts(header.noData || factor != 1)
{
  m_Header.type =
    factor == 1 && (SizeOf(header.type) <= 2 || header.type == Scalar::Float) ? Scalar::Float : Scalar::Double;
}

MaskedView
NoDataSource::Read(const Box & box)
{
  MaskedView view = m_Source.Read(box);
  if (!m_Converts)
  {
    return view;
  }
  if (!m_Buffer.Holds(box))
  {
    m_Buffer.Reset(m_Header, box);

    const Offset        channels = m_Header.Count(Axis::Kind::Channel);
    std::vector<double> values(box.size[0]);
    for (Offset i = 0; i < box.Pixels() / box.size[0] * channels; ++i)
    {
      const Line row = RowOf(box, i / channels, static_cast<unsigned int>(i % channels));
      ReadLine(view.pixels, row, values.data());
      for (double & value : values)
      {
        value = m_Header.IsNoData(value) ? NAN : m_Factor * value;
      }
      WriteLine(m_Buffer.GetView(), row, values.data());
    }
  }
  view.pixels = m_Buffer.GetView();
  return view;
}

void
KeepFromNoData(const Header & header, const View & input, const View & result, const Box & box)
{
  const Offset        channels = header.Count(Axis::Kind::Channel);
  std::vector<double> before(box.size[0]);
  std::vector<double> after(box.size[0]);
  for (Offset i = 0; header.noData && i < box.Pixels() / box.size[0] * channels; ++i)
  {
    const Line row = RowOf(box, i / channels, static_cast<unsigned int>(i % channels));
    ReadLine(input, row, before.data());
    ReadLine(result, row, after.data());
    std::transform(before.begin(), before.end(), after.begin(), after.begin(), [&](double was, double is) {
      return header.IsNoData(is) ? was : is;
    });
    WriteLine(result, row, after.data());
  }
}

bool
NoDataFits(const Header & header, Scalar type)
{
  const auto fits = [=](double value) {
    double stored = 0;
    double back = 0;
    ConvertValues(&value, Scalar::Double, 1, &stored, type);
    ConvertValues(&stored, type, 1, &back, Scalar::Double);
    return std::abs(back - value) <= (type == Scalar::Float ? 1e-6 * std::abs(value) : 0);
  };
  return !header.noData || (fits(header.noData->first) && fits(header.noData->second));
}
} // namespace itk::tnc::detail
