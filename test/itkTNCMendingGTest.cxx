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
// Filling holes, and removing spikes.
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;
using Index2 = Image2::IndexType;
using Function = std::function<double(const Index2 &)>;

constexpr Image2::SizeType Size{ { 110, 100 } };

bool
IsInDisc(const Index2 & index)
{
  return std::hypot(index[0] - 55, index[1] - 50) < 25;
}

template <typename TImage>
auto
Filler(const itk::SmartPointer<TImage> & input)
{
  auto filter = itk::FastTotalNormalCurvatureImageFilter<TImage>::New();
  filter->SetInput(input);
  filter->FillMissingOn();
  return filter;
}

/** The largest error of a fill. */
double
ErrorOfFill(const Function & clean, const std::function<bool(const Index2 &)> & isHole, double sigma = 0)
{
  Gaussian noise(sigma);
  return LargestDifference(
    Result(Filler(MakeImage<Image2>(Size, [&](auto & i) { return isHole(i) ? NaN : clean(i) + noise(); }))),
    ValuesOf(MakeImage<Image2>(Size, clean)));
}

TEST(Filling, ContinuesAPlaneExactlyThroughAnyHoles)
{
  const Function plane = [](auto & index) { return 5 + 0.25 * index[0] - 0.5 * index[1]; };
  std::mt19937   engine(1);
  EXPECT_LT(ErrorOfFill(plane, IsInDisc), 1e-4);
  EXPECT_LT(ErrorOfFill(plane, [](auto & index) { return index[0] + index[1] < 45; }), 1e-3) << "at a corner";
  EXPECT_LT(ErrorOfFill(plane, [](auto & index) { return index[0] % 30 < 3; }), 1e-4) << "whole columns";
  EXPECT_LT(ErrorOfFill(plane, [&](auto &) { return engine() % 10 < 7; }), 1e-4) << "most pixels";
  EXPECT_LT(ErrorOfFill(plane, IsInDisc, 0.05), 0.15) << "with noise";
}

TEST(Filling, ContinuesPlanesInVolumesAndLinesAtAnyScale)
{
  using ImageType = itk::Image<double, 3>;
  for (const auto & [size, scale] : { std::pair{ ImageType::SizeType{ { 26, 24, 14 } }, 1.0 },
                                      { { { 60, 1, 1 } }, 1e200 },
                                      { { { 30, 1, 20 } }, 1e-200 } })
  {
    const auto plane = [scale = scale](auto & i) { return scale * (i[0] - 2.0 * i[1] + 0.5 * i[2]); };
    const auto input =
      MakeImage<ImageType>(size, [&](auto & i) { return i[0] > 6 && i[0] < 20 && i[2] < 10 ? NaN : plane(i); });
    input->SetSpacing(itk::Vector<double, 3>(std::array{ 1.0, 1.0, 3.0 }.data()));
    EXPECT_LT(LargestDifference(Result(Filler(input)), ValuesOf(MakeImage<ImageType>(size, plane))), 1e-4 * scale)
      << size;
  }
}

TEST(Filling, ContinuesAStraightCreaseAcrossAWideHole)
{
  for (const double angle : { 0.0, 0.4, Pi / 4 })
  {
    const Function roof = [angle](auto & i) {
      return 0.1 * i[1] - 0.5 * std::abs((i[0] - 54.7) * std::cos(angle) + (i[1] - 50) * std::sin(angle));
    };
    // Least squares of the bends would round the ridge off by 4.
    EXPECT_LT(ErrorOfFill(roof, IsInDisc), 1.0) << angle;
  }
}

TEST(Filling, CopiesWhatIsMaskedOrOutOfReachAndDenoisesTheRest)
{
  const auto isMasked = [](auto & index) { return index[0] >= 90 && index[0] < 100; };
  Gaussian   noise(8);
  const auto input = MakeImage<Image2>(
    Size, [&](auto & i) { return i[0] >= 95 || i[1] == 10 ? HUGE_VAL : (isMasked(i) ? -1e6 : Scene(i) + noise()); });
  const auto filter = Filler(input);
  filter->SetMaskImage(MakeImage<Filter<Image2>::MaskImageType>(Size, [&](auto & index) { return !isMasked(index); }));
  filter->Update();
  double squares = 0;
  MakeImage<Image2>(Size, [&](auto & i) {
    const float value = filter->GetOutput()->GetPixel(i);
    EXPECT_TRUE(i[0] < 90 || value == input->GetPixel(i)) << i;
    return squares += i[0] < 90 ? std::pow(value - Scene(i), 2) : 0;
  });
  EXPECT_LT(std::sqrt(squares / (90 * 100)), 3);
  EXPECT_EQ(filter->GetNumberOfFilledPixels(), 90U);
  EXPECT_EQ(filter->GetNumberOfSpikes(), 0U);

  const auto empty = Filler(MakeImage<Image2>(Size, [](auto &) { return NaN; }));
  EXPECT_TRUE(std::isnan(Result(empty).front()));
  EXPECT_EQ(empty->GetNumberOfFilledPixels(), 0U);
}

TEST(Filling, StreamsMatchTheWholeOrSayThatAHoleWasCut)
{
  Gaussian   noise(5);
  const auto make = [&](itk::IndexValueType height) {
    return MakeImage<Image2>({ { 60, 600 } }, [&](auto & i) {
      return i[0] > 20 && i[0] < 20 + height && std::abs(i[1] - 200) < height / 2 ? NaN : 0.5 * i[1] + noise();
    });
  };
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    const auto source = OnRequest(make(20));
    const auto filter = Filler(itk::SmartPointer(source->GetOutput()));
    filter->SetBoundary(boundary);
    const Values whole = Result(filter);
    EXPECT_LT(LargestDifference(Streamed<Image2>(filter, 3), whole), 0.02 * 5);
    EXPECT_EQ(filter->GetNotice(), "");
  }
  const auto wide = Filler(make(200));
  wide->Update();
  EXPECT_EQ(wide->GetNotice(), "");
  Streamed<Image2>(wide, 3);
  TNC_EXPECT_HAS(wide->GetNotice(), "a hole is wider");
}

TEST(Filling, CanBeAbortedAndNeverGoesBack)
{
  const auto filter =
    Filler(MakeImage<Image2>({ { 200, 200 } }, [](auto & i) { return i[0] > 30 && i[0] < 170 ? NaN : Scene(i); }));
  Values progress;
  filter->AddObserver(itk::ProgressEvent(), [&](auto &) {
    progress.push_back(filter->GetProgress());
    filter->SetAbortGenerateData(progress.size() > 130);
  });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  EXPECT_TRUE(std::is_sorted(progress.begin(), progress.begin() + 130));
}

TNC_BOTH_FILTERS(Spikes);

TEST_P(Spikes, HotAndDeadPixelsAreCountedAndFilled)
{
  // Lone ones, pairs, and some on the faces.
  const auto height = [](auto & i) {
    const bool isSpike = i[1] % 9 == 0 && (i[0] % 11 == 0 || (i[0] % 22 == 1 && i[1] % 18 == 9 && i[1] < 99));
    return isSpike ? ((i[0] / 11 + i[1]) % 3 == 0 ? -500.0 : 3000.0) : 0;
  };
  const auto   noisy = NoisyScene<Image2>(Size, 5);
  const Values heights = ValuesOf(MakeImage<Image2>(Size, height));
  const auto   filter = Make(MakeImage<Image2>(Size, [&](auto & i) { return noisy->GetPixel(i) + height(i); }));
  filter->RemoveSpikesOn();
  const Values result = Result(filter);
  const auto   count = std::count_if(heights.begin(), heights.end(), [](double h) { return h != 0; });
  EXPECT_NEAR(filter->GetNumberOfSpikes(), count, 1);
  EXPECT_NEAR(filter->GetNoiseSigmaUsed(), 5, 0.4);
  EXPECT_LT(LargestDifference(result, Result(Make(noisy))), 70);
  EXPECT_LT(RootMeanSquare(result, ValuesOf(MakeImage<Image2>(Size, Scene<Index2>))), 2.5);
}

TEST_P(Spikes, AHotPixelInEverySliceGoesAndNaNStays)
{
  const auto input = NoisyScene<Image3>({ { 40, 36, 6 } }, 5);
  for (itk::IndexValueType z = 0; z < 6; ++z)
  {
    input->SetPixel({ { 25, 7, z } }, 4000);
  }
  input->SetPixel({ { 3, 3, 3 } }, NAN);
  const auto filter = Make(input);
  filter->RemoveSpikesOn();
  filter->Update();
  EXPECT_EQ(filter->GetNumberOfSpikes(), 6U);
  EXPECT_NEAR(filter->GetOutput()->GetPixel({ { 25, 7, 2 } }), Scene(Image3::IndexType{ { 25, 7, 2 } }), 8);
  EXPECT_TRUE(std::isnan(filter->GetOutput()->GetPixel({ { 3, 3, 3 } })));
}

TEST_P(Spikes, SpotsLinesCornersSlopesAndPhotonsAreNone)
{
  const Function spots = [](auto & i) {
    // A Gaussian of 1.2 pixels in each cell, of another height and at another place between the pixels.
    const auto   column = static_cast<int>(i[0] / 22);
    const auto   row = static_cast<int>(i[1] / 20);
    const double squared =
      std::pow(i[0] % 22 - 11 - 0.125 * row, 2) + std::pow(i[1] % 20 - 10 - 0.125 * ((row + column) % 5), 2);
    return 20 + 10 * std::pow(5, column) * std::exp(-squared / (2 * 1.2 * 1.2));
  };
  const Function drawing = [](auto & i) {
    return Scene(i) + 300 * ((i[0] == 100 && i[1] < 60) || (i[0] + i[1] == 90 && i[0] > 30));
  };
  const Function pyramid = [](auto & i) { return -40.0 * std::max(std::abs(i[0] - 50), std::abs(i[1] - 50)); };
  Gaussian       noise(2);
  std::mt19937   engine(1);
  const auto     photons = [&](double mean) { return std::poisson_distribution<int>(mean)(engine); };
  int            number = 0;
  for (const Function & value : std::vector<Function>{ [&](auto & i) { return spots(i) + noise(); },
                                                       [&](auto & i) { return photons(spots(i)); },
                                                       [&](auto & i) { return drawing(i) + noise(); },
                                                       [&](auto & i) { return pyramid(i) + noise(); },
                                                       [&](auto &) { return photons(0.1); } })
  {
    const auto filter = Make(MakeImage<Image2>(Size, value));
    filter->RemoveSpikesOn();
    filter->Update();
    EXPECT_EQ(filter->GetNumberOfSpikes(), 0U) << number++;
  }
}
} // namespace
