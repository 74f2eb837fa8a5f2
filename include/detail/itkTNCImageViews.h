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
#ifndef itkTNCImageViews_h
#define itkTNCImageViews_h

#include "detail/itkTNCPixels.h"
#include "itkImage.h"
#include "itkNumericTraits.h"
#include "itkRGBAPixel.h"
#include "itkVectorImage.h"

#include <optional>

// ITK's images and regions in the terms of the numerics, whose indices start at zero.
namespace itk::tnc::detail
{
template <typename TImage>
using ComponentOf = typename NumericTraits<typename TImage::PixelType>::ValueType;

/** An adaptor's buffer does not hold its pixels. */
template <typename TImage>
constexpr bool HasPlainBuffer = std::is_arithmetic_v<ComponentOf<TImage>> &&
                                (std::is_base_of_v<Image<typename TImage::PixelType, TImage::ImageDimension>, TImage> ||
                                 std::is_base_of_v<VectorImage<ComponentOf<TImage>, TImage::ImageDimension>, TImage>);

template <typename TImage>
Box
BoxOf(const TImage & image, const typename TImage::RegionType & region)
{
  Box box;
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    box.index[axis] = region.GetIndex(axis) - image.GetLargestPossibleRegion().GetIndex(axis);
    box.size[axis] = static_cast<Offset>(region.GetSize(axis));
  }
  return box;
}

template <typename TImage>
typename TImage::RegionType
RegionOf(const TImage & image, const Box & box)
{
  typename TImage::RegionType region;
  for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
  {
    region.SetIndex(axis, box.index[axis] + image.GetLargestPossibleRegion().GetIndex(axis));
    region.SetSize(axis, static_cast<SizeValueType>(box.size[axis]));
  }
  return region;
}

template <typename TImage>
Layout
LayoutOf(const TImage & image)
{
  Layout layout;
  layout.size = BoxOf(image, image.GetLargestPossibleRegion()).size;
  for (unsigned int axis = 0; axis < std::min(TImage::ImageDimension, 3U); ++axis)
  {
    layout.spacing[axis] = image.GetSpacing()[axis];
  }
  layout.channels = image.GetNumberOfComponentsPerPixel();
  layout.lastChannelIsAlpha = std::is_same_v<typename TImage::PixelType, RGBAPixel<ComponentOf<TImage>>>;
  return layout;
}

template <typename TImage>
View
ViewOf(const TImage & image)
{
  return View::Contiguous(image.GetBufferPointer(),
                          ScalarOf<ComponentOf<TImage>>(),
                          BoxOf(image, image.GetBufferedRegion()),
                          image.GetNumberOfComponentsPerPixel());
}

/** Whether two grids differ by no more than a file's rounding to single precision, a thousandth of a pixel, or the
 * filter's tolerances. */
template <unsigned int VDimension>
bool
LieTogether(const ImageBase<VDimension> & a,
            const ImageBase<VDimension> & b,
            double                        coordinateTolerance,
            double                        directionTolerance)
{
  const auto & spacing = a.GetSpacing();
  const double tolerated = std::abs(coordinateTolerance * spacing[0]);
  const double slack = std::max(1e-3 * *std::min_element(spacing.Begin(), spacing.End()), tolerated);
  bool         together = true;
  for (unsigned int i = 0; i < VDimension; ++i)
  {
    together = together && std::abs(a.GetOrigin()[i] - b.GetOrigin()[i]) <= slack + 1e-6 * std::abs(a.GetOrigin()[i]) &&
               std::abs(spacing[i] - b.GetSpacing()[i]) <= std::max(1e-5 * spacing[i], tolerated);
    for (unsigned int j = 0; j < VDimension; ++j)
    {
      together =
        together && std::abs(a.GetDirection()[i][j] - b.GetDirection()[i][j]) <= std::max(1e-5, directionTolerance);
    }
  }
  return together;
}

/** The view of an itk::Image of scalars whose type is known only at run time, or nothing if it is none. */
template <unsigned int VDimension, typename... TScalars>
std::optional<View>
ViewAsOneOf(const ImageBase<VDimension> & image)
{
  std::optional<View> view;
  const auto          take = [&view](const auto * typed) { return typed && (view = ViewOf(*typed)); };
  (void)(take(dynamic_cast<const Image<TScalars, VDimension> *>(&image)) || ...);
  return view;
}

template <unsigned int VDimension>
std::optional<View>
ViewOfScalars(const ImageBase<VDimension> & image)
{
  // clang-format off
  return ViewAsOneOf<VDimension, unsigned char, float, bool, char, signed char, short, unsigned short, int, unsigned int,
                     long, unsigned long, long long, unsigned long long, double>(image);
  // clang-format on
}

/** Reads a filter's inputs, and has their pipelines make whatever they do not hold. */
template <typename TImage>
class PipelineSource : public Source
{
public:
  /** An input for which ViewOfScalars gives a view. */
  using Companion = ImageBase<TImage::ImageDimension>;

  PipelineSource(const TImage * image, Companion * mask, Companion * noiseMap)
    : m_Image(const_cast<TImage *>(image))
    , m_Mask(mask)
    , m_NoiseMap(noiseMap)
  {}

  MaskedView
  Read(const Box & box) override
  {
    // The others may be made from the image, and then replace the image's buffer.
    const auto viewOf = [](const Companion & companion) { return ViewOfScalars(companion).value(); };
    const View mask = m_Mask ? Fetch(*m_Mask, box, viewOf) : View{};
    View       noiseMap = m_NoiseMap ? Fetch(*m_NoiseMap, box, viewOf) : View{};
    noiseMap.channelStride = 0;
    return { Fetch(*m_Image, box, ViewOf<TImage>), mask, noiseMap };
  }

private:
  template <typename T, typename TViewer>
  static View
  Fetch(T & image, const Box & box, const TViewer & viewOf)
  {
    if (!viewOf(image).box.Contains(box))
    {
      image.SetRequestedRegion(RegionOf(image, box));
      image.PropagateRequestedRegion();
      image.UpdateOutputData();
    }
    const View view = viewOf(image);
    if (!view.data || !view.box.Contains(box))
    {
      throw std::invalid_argument("An input does not hold the pixels that were requested from it");
    }
    return view;
  }

  TImage *    m_Image;
  Companion * m_Mask;
  Companion * m_NoiseMap;
};
} // namespace itk::tnc::detail

#endif
