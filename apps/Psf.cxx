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
#include "Psf.h"

#include "Streams.h"

#include <cmath>

namespace itk::tnc::detail
{
bool
HaveSpacings(const Header & psf, const Header & image)
{
  const auto isCalibrated = [](const Header & header) { return header.AxesOf(Axis::Kind::Space).front().calibrated; };
  return isCalibrated(psf) && isCalibrated(image);
}

PointSpread
ReadPsf(const Input & psf, const Header & image)
{
  const Header & header = psf.GetHeader();
  const Layout   layout = header.GetLayout();
  BoxBuffer      buffer;
  buffer.Reset(header, layout.Whole());
  psf.GetImage(0, header)->Read(buffer.GetView());

  View                   kernel = buffer.GetView();
  std::optional<Vector3> spacing;
  if (header.axesAreUnknown && layout.size[2] == 1)
  {
    // A stack of planes can only be one along z.
    std::swap(kernel.box.size[2], kernel.box.size[3]);
  }
  if (HaveSpacings(header, image))
  {
    const double from = MillimetresPer(header.unit);
    const double to = MillimetresPer(image.unit);
    const auto   axes = header.AxesOf(Axis::Kind::Space);
    spacing = image.GetLayout().spacing;
    for (size_t axis = 0; axis < axes.size(); ++axis)
    {
      (*spacing)[axis] =
        axes[axis].calibrated ? layout.spacing[axis] * (from > 0 && to > 0 ? from / to : 1) : (*spacing)[axis];
    }
  }
  return PointSpread::Of(kernel, layout.channels, spacing);
}

PointSpread
GaussianPsf(const std::vector<double> & widths, const Settings & settings, const Header & image)
{
  const Layout layout = image.GetLayout();
  const size_t axes = image.AxesOf(Axis::Kind::Space).size();
  const size_t smoothed = settings.Slicewise || layout.size[2] == 1 ? std::min<size_t>(axes, 2) : axes;
  if (widths.size() != 1 && widths.size() != smoothed && widths.size() != axes)
  {
    throw InvalidParameter("FullWidth",
                           "must be one width, or one for each of the image's " + std::to_string(smoothed) +
                             " axes, but has " + std::to_string(widths.size()));
  }
  Box     box;
  Vector3 sigmas{};
  for (size_t axis = 0; axis < (widths.size() == 1 ? smoothed : widths.size()); ++axis)
  {
    const double pixels = widths[widths.size() == 1 ? 0 : axis] / (settings.UseImageSpacing ? layout.spacing[axis] : 1);
    if (layout.size[axis] > 1)
    {
      const std::string most = "less than the image, which is " + image.Explain();
      Require(pixels < static_cast<double>(layout.size[axis]),
              "FullWidth",
              most.c_str(),
              widths[widths.size() == 1 ? 0 : axis]);
      sigmas[axis] = pixels / std::sqrt(8 * std::log(2.0));
      box.size[axis] = 1 + 2 * std::lround(4 * sigmas[axis]);
    }
  }
  std::vector<double> values;
  for (Offset i = 0; i < box.Pixels(); ++i)
  {
    Index at = RowOf(box, i / box.size[0]).start;
    at[0] = i % box.size[0];
    double squares = 0;
    for (size_t axis = 0; axis < 3; ++axis)
    {
      const Offset offset = at[axis] - box.size[axis] / 2;
      squares += offset == 0 ? 0 : std::pow(static_cast<double>(offset) / sigmas[axis], 2);
    }
    values.push_back(std::exp(-squares / 2));
  }
  return PointSpread::Of(View::Contiguous(values.data(), Scalar::Double, box), 1, std::nullopt);
}
} // namespace itk::tnc::detail
