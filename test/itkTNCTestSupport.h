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
#ifndef itkTNCTestSupport_h
#define itkTNCTestSupport_h

#include "itkExtractImageFilter.h"
#include "itkFastTotalNormalCurvatureImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "itkTotalNormalCurvatureImageFilter.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace tnctest
{
using Image2 = itk::Image<float, 2>;
using Image3 = itk::Image<float, 3>;
using Enums = itk::TotalNormalCurvatureEnums;
using Values = std::vector<double>;
using itk::tnc::detail::Method;

constexpr double NaN = std::numeric_limits<double>::quiet_NaN();
constexpr double Pi = 3.14159265358979323846;

template <typename TImage>
using Filter = itk::TotalNormalCurvatureImageFilterBase<TImage>;

template <typename TImage>
typename TImage::Pointer
MakeImage(const typename TImage::SizeType &                                 size,
          const std::function<double(const typename TImage::IndexType &)> & value)
{
  auto image = TImage::New();
  image->SetRegions(size);
  image->Allocate();
  for (size_t i = 0; i < image->GetPixelContainer()->Size(); ++i)
  {
    image->GetBufferPointer()[i] = static_cast<typename TImage::PixelType>(value(image->ComputeIndex(i)));
  }
  return image;
}

class Gaussian
{
public:
  explicit Gaussian(double sigma, unsigned int seed = 1)
    : m_Sigma(sigma)
    , m_Engine(seed)
  {}

  double
  operator()()
  {
    return m_Sigma * m_Normal(m_Engine);
  }

private:
  double                           m_Sigma;
  std::mt19937                     m_Engine;
  std::normal_distribution<double> m_Normal;
};

/** Gentle waves with bright blocks, between about 40 and 200. */
template <typename TIndex>
double
Scene(const TIndex & index)
{
  double waves = 0;
  bool   block = true;
  for (unsigned int axis = 0; axis < TIndex::Dimension; ++axis)
  {
    waves += 10 * std::sin(0.08 * static_cast<double>(index[axis]) * (1 + 0.3 * axis));
    block = block && (index[axis] + 5 * axis) % 37 < 19;
  }
  return 75 + waves + (block ? 90 : 0);
}

template <typename TImage>
typename TImage::Pointer
NoisyScene(const typename TImage::SizeType & size, double sigma, unsigned int seed = 1)
{
  Gaussian noise(sigma, seed);
  return MakeImage<TImage>(size, [&](const auto & index) { return Scene(index) + noise(); });
}

/** All components of all buffered pixels. */
template <typename TPointer>
Values
ValuesOf(const TPointer & image)
{
  using Component = itk::tnc::detail::ComponentOf<std::decay_t<decltype(*image)>>;
  const auto * const first = reinterpret_cast<const Component *>(image->GetBufferPointer());
  return Values(first, first + image->GetBufferedRegion().GetNumberOfPixels() * image->GetNumberOfComponentsPerPixel());
}

/** NaN if the two differ in size, or in where they are NaN. */
inline double
LargestDifference(const Values & a, const Values & b)
{
  double largest = a.size() == b.size() ? 0 : NaN;
  for (size_t i = 0; i < a.size() && !std::isnan(largest); ++i)
  {
    const bool same = a[i] == b[i] || (std::isnan(a[i]) && std::isnan(b[i]));
    largest = same ? largest : std::max(std::abs(a[i] - b[i]), largest);
  }
  return largest;
}

inline double
RootMeanSquare(const Values & a, const Values & b)
{
  const auto squared = [](double x, double y) { return (x - y) * (x - y); };
  return std::sqrt(std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus<>(), squared) /
                   static_cast<double>(a.size()));
}

inline double
Mean(const Values & values)
{
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

template <typename TPointer>
Values
Result(const TPointer & filter)
{
  filter->Update();
  return ValuesOf(filter->GetOutput());
}

/** A source that makes only what is requested of it. */
template <typename TImage>
auto
OnRequest(const itk::SmartPointer<TImage> & image)
{
  auto source = itk::ExtractImageFilter<TImage, TImage>::New();
  source->SetInput(image);
  source->SetExtractionRegion(image->GetLargestPossibleRegion());
  source->SetDirectionCollapseToSubmatrix();
  source->InPlaceOff();
  return source;
}

/** The result in so many pieces. */
template <typename TImage>
Values
Streamed(itk::ImageSource<TImage> * filter, unsigned int pieces)
{
  const auto streamer = itk::StreamingImageFilter<TImage, TImage>::New();
  streamer->SetInput(filter->GetOutput());
  streamer->SetNumberOfStreamDivisions(pieces);
  filter->Modified();
  return Result(streamer);
}

/** The description of the ExceptionObject that the update throws. */
template <typename TPointer>
std::string
FailureOf(const TPointer & filter)
{
  try
  {
    filter->Update();
  }
  catch (const itk::ExceptionObject & error)
  {
    return error.GetDescription();
  }
  return "no exception";
}

/** Runs a test on each of the two filters. */
class BothFilters : public ::testing::TestWithParam<Method>
{
protected:
  template <typename TImage>
  static typename Filter<TImage>::Pointer
  Make(const TImage * input)
  {
    typename Filter<TImage>::Pointer filter;
    if (GetParam() == Method::Fast)
    {
      filter = itk::FastTotalNormalCurvatureImageFilter<TImage>::New();
    }
    else
    {
      filter = itk::TotalNormalCurvatureImageFilter<TImage>::New();
    }
    filter->SetInput(input);
    return filter;
  }

  template <typename TImage>
  static typename Filter<TImage>::Pointer
  Make(const itk::SmartPointer<TImage> & input)
  {
    return Make(input.GetPointer());
  }
};
} // namespace tnctest

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a name.
#define TNC_BOTH_FILTERS(suite)                                                                                        \
  class suite : public tnctest::BothFilters                                                                            \
  {};                                                                                                                  \
  INSTANTIATE_TEST_SUITE_P(, suite, ::testing::Values(Method::Fast, Method::Splitting), [](const auto & run) {         \
    return run.param == Method::Fast ? "Fast" : "Splitting";                                                           \
  })
// NOLINTEND(bugprone-macro-parentheses)

#define TNC_EXPECT_HAS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)

#endif
