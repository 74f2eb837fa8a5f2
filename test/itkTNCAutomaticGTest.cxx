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
// The noise estimate, and what the filters do with no settings.
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

constexpr Image2::SizeType Size{ { 256, 256 } };

double
SigmaOf(const Image2::Pointer & image, Enums::NoiseModel model)
{
  auto filter = itk::FastTotalNormalCurvatureImageFilter<Image2>::New();
  filter->SetInput(image);
  filter->SetNoiseModel(model);
  filter->SetStrength(0);
  filter->Update();
  return filter->GetNoiseSigmaUsed();
}

/** Where the noise is even, the map's estimate must be as good as the one level's. */
class NoiseEstimate : public ::testing::TestWithParam<Enums::NoiseModel>
{
protected:
  static double
  EstimateOf(const Image2::Pointer & image)
  {
    return SigmaOf(image, GetParam());
  }

  static double
  EstimateOf(const std::function<double(const Image2::IndexType &)> & value)
  {
    return EstimateOf(MakeImage<Image2>(Size, value));
  }
};
INSTANTIATE_TEST_SUITE_P(,
                         NoiseEstimate,
                         ::testing::Values(Enums::NoiseModel::Auto, Enums::NoiseModel::Uniform),
                         [](const auto & run) { return run.index == 0 ? "Auto" : "Uniform"; });

bool
InDisk(const Image2::IndexType & index, double radius)
{
  return std::hypot(index[0] - 120, index[1] - 131) < radius;
}

/** The scene with white noise that was blurred by a Gaussian of this width, and scaled back to sigma. */
Image2::Pointer
SceneWithBlurredNoise(double sigma, double width)
{
  Gaussian   noise(sigma);
  const auto white = MakeImage<Image2>({ { 256 + 12, 256 + 12 } }, [&](auto &) { return noise(); });
  return MakeImage<Image2>(Size, [&](auto & index) {
    double sum = 0;
    double squares = 0;
    for (int y = -6; y <= 6; ++y)
    {
      for (int x = -6; x <= 6; ++x)
      {
        const double weight = std::exp(-(x * x + y * y) / (2 * width * width));
        sum += weight * white->GetPixel({ { index[0] + 6 + x, index[1] + 6 + y } });
        squares += weight * weight;
      }
    }
    return Scene(index) + sum / std::sqrt(squares);
  });
}

TEST_P(NoiseEstimate, FindsWhiteNoiseAtAnyLevelAndSize)
{
  for (const double sigma : { 0.01, 5.0, 50.0 })
  {
    EXPECT_NEAR(EstimateOf(NoisyScene<Image2>(Size, sigma)), sigma, 0.04 * sigma);
  }
  EXPECT_NEAR(EstimateOf(NoisyScene<Image2>({ { 30, 25 } }, 5)), 5, 0.5);
  EXPECT_NEAR(EstimateOf(NoisyScene<Image2>({ { 1, 900 } }, 5)), 5, 0.6);
}

TEST_P(NoiseEstimate, SmallImagesFullOfEdgesAreNotTakenForCorrelatedNoise)
{
  for (unsigned int side = 48; side <= 96; side += 4)
  {
    EXPECT_NEAR(EstimateOf(NoisyScene<Image2>({ { side, side + 9 } }, 8, side)), 8, 1.2) << side;
  }
}

TEST_P(NoiseEstimate, IgnoresBackgroundsAndPadding)
{
  for (const double background : { 0.0, 75.0, -3024.0, 1e30, NaN })
  {
    for (const double radius : { 14.0, 70.0 })
    {
      Gaussian noise(5);
      EXPECT_NEAR(
        EstimateOf([&](auto & index) { return InDisk(index, radius) ? Scene(index) + noise() : background; }), 5, 0.6)
        << "background " << background << ", radius " << radius;
    }
  }
  Gaussian noise(5);
  EXPECT_NEAR(
    EstimateOf([&](auto & index) { return InDisk(index, 70) ? Scene(index) + noise() : 1e-6 * noise(); }), 5, 0.4);
}

TEST_P(NoiseEstimate, IgnoresExtremeVoxels)
{
  for (const int oneIn : { 5000, 53 })
  {
    Gaussian noise(5);
    EXPECT_NEAR(
      EstimateOf([&](auto & index) { return (index[0] + 256 * index[1]) % oneIn ? Scene(index) + noise() : 3e4; }),
      5,
      0.4);
  }
}

TEST_P(NoiseEstimate, IsNotQuantisedByRounding)
{
  for (const double sigma : { 1.0, 1.3, 1.7, 2.2 })
  {
    Gaussian noise(sigma);
    EXPECT_NEAR(EstimateOf([&](auto & index) { return std::round(Scene(index) + noise()); }),
                std::sqrt(sigma * sigma + 1 / 12.0),
                0.05 * sigma);
  }
}

TEST_P(NoiseEstimate, SeesThroughAClippedOrRayleighBackground)
{
  Gaussian   noise(8);
  const auto noisy = [&](auto & index) { return (InDisk(index, 90) ? Scene(index) : 0) + noise(); };
  EXPECT_NEAR(EstimateOf([&](auto & index) { return std::max(noisy(index), 0.0); }), 8, 0.7);
  EXPECT_NEAR(EstimateOf([&](auto & index) { return std::hypot(noisy(index), noise()); }), 8, 0.7);
  // A map gives the noise that is left after clipping, and one level that of an object that may lie beside it.
  const double left = GetParam() == Enums::NoiseModel::Auto ? std::sqrt(0.5 - 0.5 / Pi) : 1;
  EXPECT_NEAR(EstimateOf([&](auto &) { return std::max(noise(), 0.0); }), 8 * left, 0.7 * left);
}

TEST_P(NoiseEstimate, FindsCorrelatedNoise)
{
  for (const double width : { 0.5, 0.8, 1.0, 1.4 })
  {
    EXPECT_NEAR(EstimateOf(SceneWithBlurredNoise(10, width)), 10, 1.5) << "blurred by " << width;
  }
}

TNC_BOTH_FILTERS(Automatic);

TEST_P(Automatic, RemovesMostOfWhiteAndBlurredNoise)
{
  const Values clean = ValuesOf(NoisyScene<Image2>(Size, 0));
  for (const double sigma : { 5.0, 20.0 })
  {
    EXPECT_LT(RootMeanSquare(Result(Make(NoisyScene<Image2>(Size, sigma))), clean), sigma / 3);
  }
  EXPECT_LT(RootMeanSquare(Result(Make(SceneWithBlurredNoise(10, 1))), clean), 6.0);
  const Image3::SizeType size{ { 48, 48, 30 } };
  EXPECT_LT(RootMeanSquare(Result(Make(NoisyScene<Image3>(size, 10))), ValuesOf(NoisyScene<Image3>(size, 0))), 3.3);
}

TEST_P(Automatic, NoiseFreeImagesComeBackUnchanged)
{
  using Pattern = std::function<double(const Image2::IndexType &)>;
  for (const Pattern & pattern :
       std::vector<Pattern>{ [](auto & index) { return Scene(index); },
                             [](auto & index) { return InDisk(index, 50) ? 200 : 10; },
                             [](auto & index) { return (index[0] / 4 + index[1] / 4) % 2 * 200; },
                             [](auto & index) { return 100 * std::sin(index[0] / 3.0) * std::sin(index[1] / 5.0); } })
  {
    const auto input = MakeImage<Image2>(Size, pattern);
    EXPECT_LT(RootMeanSquare(Result(Make(input)), ValuesOf(input)), 0.1);
  }
}

TEST_P(Automatic, CommutesWithScaleAndOffset)
{
  using ImageType = itk::Image<double, 2>;
  const auto   input = NoisyScene<ImageType>({ { 90, 70 } }, 10);
  const Values expected = Result(Make(input));
  for (const auto & [a, b] :
       { std::pair{ 4.0, -1000.0 }, { -1 / 255.0, 1.0 }, { 1.0, 1e9 }, { 1e28, 0.0 }, { 1e-32, 0.0 }, { 1e300, 0.0 } })
  {
    Values result = Result(
      Make(MakeImage<ImageType>({ { 90, 70 } }, [&, a = a, b = b](auto & i) { return a * input->GetPixel(i) + b; })));
    std::transform(result.begin(), result.end(), result.begin(), [a = a, b = b](double v) { return (v - b) / a; });
    EXPECT_LT(LargestDifference(result, expected), 0.01) << a << " f + " << b;
  }
}

TEST_P(Automatic, StrengthAndSigmaSetHowMuchIsSmoothed)
{
  const auto input = NoisyScene<Image2>({ { 64, 64 } }, 10);
  const auto change = [&](double strength, double sigma) {
    const auto filter = Make(input);
    filter->SetStrength(strength);
    filter->SetNoiseSigma(sigma);
    const double amount = RootMeanSquare(Result(filter), ValuesOf(input));
    EXPECT_EQ(filter->GetNoiseSigmaUsed(), sigma);
    return amount;
  };
  EXPECT_EQ(change(0, 10), 0);
  EXPECT_EQ(change(1, 0), 0);
  EXPECT_LT(change(0.5, 10), change(1, 10));
  EXPECT_LT(change(1, 10), change(3, 10));
  EXPECT_LT(change(1, 3), change(1, 10));
}
} // namespace
