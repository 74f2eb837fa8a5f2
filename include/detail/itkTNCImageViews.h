#ifndef itkTNCImageViews_h
#define itkTNCImageViews_h

#include "detail/itkTNCPixels.h"
#include "itkImage.h"
#include "itkNumericTraits.h"
#include "itkRGBAPixel.h"
#include "itkVectorImage.h"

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

/** Reads a filter's inputs, and has their pipelines make whatever they do not hold. */
template <typename TImage, typename TMask, typename TMap>
class PipelineSource : public Source
{
public:
  PipelineSource(const TImage * image, const TMask * mask, const TMap * noiseMap)
    : m_Image(const_cast<TImage *>(image))
    , m_Mask(const_cast<TMask *>(mask))
    , m_NoiseMap(const_cast<TMap *>(noiseMap))
  {}

  MaskedView
  Read(const Box & box) override
  {
    // The others may be made from the image, and then replace the image's buffer.
    const View mask = m_Mask ? Fetch(*m_Mask, box) : View{};
    View       noiseMap = m_NoiseMap ? Fetch(*m_NoiseMap, box) : View{};
    noiseMap.channelStride = 0;
    return { Fetch(*m_Image, box), mask, noiseMap };
  }

private:
  template <typename T>
  static View
  Fetch(T & image, const Box & box)
  {
    if (!ViewOf(image).box.Contains(box))
    {
      image.SetRequestedRegion(RegionOf(image, box));
      image.PropagateRequestedRegion();
      image.UpdateOutputData();
    }
    if (!image.GetBufferPointer() || !ViewOf(image).box.Contains(box))
    {
      throw std::invalid_argument("An input does not hold the pixels that were requested from it");
    }
    return ViewOf(image);
  }

  TImage * m_Image;
  TMask *  m_Mask;
  TMap *   m_NoiseMap;
};
} // namespace itk::tnc::detail

#endif
