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
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

constexpr double Sigma = 10;

/** The scene under a fine weave, which a local filter takes for noise. */
template <typename TIndex>
double
Woven(const TIndex & index)
{
  return Scene(index) + (index[1] % 60 < 35 ? 12 * std::sin(1.1 * index[0] + 0.5 * index[1]) : 0);
}

template <typename TImage>
typename TImage::Pointer
NoisyWeave(const typename TImage::SizeType & size)
{
  Gaussian noise(Sigma);
  return MakeImage<TImage>(size, [&](const auto & index) { return Woven(index) + noise(); });
}

TNC_BOTH_FILTERS(Refinement);

TEST_P(Refinement, BringsTextureBackInPlanesVolumesAndThickSlices)
{
  const auto check = [](const auto & input) {
    using ImageType = std::decay_t<decltype(*input)>;
    const Values clean =
      ValuesOf(MakeImage<ImageType>(input->GetBufferedRegion().GetSize(), Woven<typename ImageType::IndexType>));
    const auto   filter = Make(input);
    const double plain = RootMeanSquare(Result(filter), clean);
    filter->RefineOn();
    EXPECT_LT(RootMeanSquare(Result(filter), clean), 0.85 * plain) << input->GetSpacing();
  };
  check(NoisyWeave<Image2>({ { 130, 120 } }));
  const auto volume = NoisyWeave<Image3>({ { 48, 60, 9 } });
  check(volume);
  volume->SetSpacing(itk::Vector<double, 3>(std::array{ 1.0, 1.0, 4.0 }.data()));
  check(volume);
}

TEST_P(Refinement, FollowsTheNoiseMap)
{
  Gaussian   noise(1);
  const auto sigma = [](auto & index) { return index[0] < 70 ? 2.0 : 16.0; };
  const auto clean = ValuesOf(MakeImage<Image2>({ { 140, 120 } }, Woven<Image2::IndexType>));
  const auto filter =
    Make(MakeImage<Image2>({ { 140, 120 } }, [&](auto & i) { return Woven(i) + sigma(i) * noise(); }));
  filter->SetNoiseMap(MakeImage<Image2>({ { 140, 120 } }, sigma));
  const Values plain = Result(filter);
  filter->RefineOn();
  const Values          refined = Result(filter);
  std::array<double, 2> gains{};
  for (size_t i = 0; i < clean.size(); ++i)
  {
    gains[i % 140 / 70] += std::pow(plain[i] - clean[i], 2) - std::pow(refined[i] - clean[i], 2);
  }
  EXPECT_GT(gains[0], 0);
  EXPECT_GT(gains[1], 0);
}

TEST_P(Refinement, HiddenPixelsStayAndHaveNoSay)
{
  const auto isHidden = [](auto & index) { return std::hypot(index[0] - 50, index[1] - 40) < 12 || index[0] == 80; };
  const auto mask = MakeImage<Filter<Image2>::MaskImageType>({ { 100, 90 } }, [&](auto & i) { return !isHidden(i); });
  const auto input = NoisyWeave<Image2>({ { 100, 90 } });
  const auto masked = Make(input);
  const auto holed =
    Make(MakeImage<Image2>({ { 100, 90 } }, [&](auto & i) { return isHidden(i) ? NaN : input->GetPixel(i); }));
  masked->SetMaskImage(mask);
  masked->RefineOn();
  holed->RefineOn();
  holed->Update();
  const auto expected = MakeImage<Image2>({ { 100, 90 } }, [&](auto & i) {
    EXPECT_EQ(std::isnan(holed->GetOutput()->GetPixel(i)), isHidden(i));
    return isHidden(i) ? input->GetPixel(i) : holed->GetOutput()->GetPixel(i);
  });
  EXPECT_EQ(LargestDifference(Result(masked), ValuesOf(expected)), 0);
}

TEST_P(Refinement, StreamsMatchTheWholeWithEitherBoundary)
{
  const auto source = OnRequest(NoisyWeave<Image2>({ { 70, 301 } }));
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    const auto filter = Make(source->GetOutput());
    filter->RefineOn();
    filter->SetBoundary(boundary);
    const Values whole = Result(filter);
    EXPECT_LT(LargestDifference(Streamed<Image2>(filter, 3), whole), 0.02 * Sigma);
  }
}

TEST_P(Refinement, CommutesWithScaleAndOffset)
{
  const auto input = NoisyWeave<Image2>({ { 80, 70 } });
  const auto plain = Make(input);
  const auto moved = Make(MakeImage<Image2>({ { 80, 70 } }, [&](auto & i) { return 1000 - 4.0 * input->GetPixel(i); }));
  plain->RefineOn();
  moved->RefineOn();
  Values result = Result(moved);
  std::for_each(result.begin(), result.end(), [](double & value) { value = (1000 - value) / 4; });
  EXPECT_LT(LargestDifference(result, Result(plain)), 0.01 * Sigma);
}

TEST_P(Refinement, ServesManualWeightsAndAnySize)
{
  for (const auto & size :
       { Image3::SizeType{ { 90, 80, 1 } }, { { 200, 1, 1 } }, { { 5, 40, 6 } }, { { 3, 3, 3 } }, { { 7, 4, 1 } } })
  {
    const Values clean = ValuesOf(MakeImage<Image3>(size, Woven<Image3::IndexType>));
    const auto   filter = Make(NoisyWeave<Image3>(size));
    filter->SetAlpha(0.1);
    filter->SetNoiseSigma(Sigma);
    filter->SetMaximumNumberOfIterations(30);
    const double plain = RootMeanSquare(Result(filter), clean);
    filter->RefineOn();
    EXPECT_LE(RootMeanSquare(Result(filter), clean), (size[0] == 90 ? 0.8 : 1.3) * plain) << size;
  }
}
} // namespace
