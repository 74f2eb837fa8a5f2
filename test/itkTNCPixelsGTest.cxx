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
// Pixel types, missing data, masks and channels.
#include "itkRGBPixel.h"
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;
using Mask2 = Filter<Image2>::MaskImageType;

constexpr Image2::SizeType Size{ { 64, 48 } };

TNC_BOTH_FILTERS(Pixels);

TEST_P(Pixels, IntegersAreTheRealResultRoundedAndClamped)
{
  const auto check = [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    const double low = Limits::lowest();
    const double high = Limits::max();
    Gaussian     noise(0.08 * (high - low));
    const auto   real = MakeImage<itk::Image<double, 2>>(
      Size, [&](auto & index) { return std::clamp(std::round((index[0] < 32 ? low : high) + noise()), low, high); });
    const auto whole =
      MakeImage<itk::Image<decltype(zero), 2>>(Size, [&](auto & index) { return real->GetPixel(index); });
    Values expected = Result(Make(real));
    std::transform(expected.begin(), expected.end(), expected.begin(), [&](double v) {
      return std::clamp(std::round(v), low, high);
    });
    const Values result = Result(Make(whole));
    EXPECT_EQ(LargestDifference(result, expected), 0);
    for (size_t i = 0; i < result.size(); ++i)
    {
      ASSERT_NEAR(result[i], i % 64 < 32 ? low : high, 0.3 * (high - low)) << "a step stays a step";
    }
  };
  check(uint8_t{});
  check(int16_t{});
  check(uint16_t{});
  check(int32_t{});
}

TEST(OutputType, NarrowerOutputIsClampedNotWrapped)
{
  auto filter = itk::FastTotalNormalCurvatureImageFilter<Image2, itk::Image<uint8_t, 2>>::New();
  filter->SetInput(MakeImage<Image2>({ { 5, 1 } }, [](auto & index) {
    return Values{ -7, 0.49, 0.51, 300, NaN }[index[0]];
  }));
  EXPECT_EQ(Result(filter), (Values{ 0, 0, 1, 255, 0 }));
}

TEST_P(Pixels, NonFinitePixelsStayAndHarmNoNeighbour)
{
  const Values whole = Result(Make(NoisyScene<Image2>(Size, 5)));
  const auto   input = NoisyScene<Image2>(Size, 5);
  input->SetPixel({ { 0, 0 } }, NAN);
  input->SetPixel({ { 10, 7 } }, INFINITY);
  input->SetPixel({ { 30, 25 } }, -INFINITY);
  input->SetPixel({ { 63, 20 } }, NAN);
  const Values f = ValuesOf(input);
  const Values result = Result(Make(input));
  for (size_t i = 0; i < f.size(); ++i)
  {
    ASSERT_LE(LargestDifference({ result[i] }, { std::isfinite(f[i]) ? whole[i] : f[i] }), 5) << "pixel " << i;
  }
}

TEST_P(Pixels, ConstantAndAllNaNImagesAreCopied)
{
  for (const double value : { 0.0, -7.5, 1e30, NaN })
  {
    const auto input = MakeImage<Image2>(Size, [&](auto &) { return value; });
    const auto filter = Make(input);
    EXPECT_EQ(LargestDifference(Result(filter), ValuesOf(input)), 0);
    filter->SetAlpha(0.1);
    filter->ComputeEnergyOn();
    EXPECT_EQ(LargestDifference(Result(filter), ValuesOf(input)), 0);
    EXPECT_EQ(filter->GetEnergy(), 0);
    EXPECT_TRUE(filter->GetConverged());
  }
}

TEST_P(Pixels, HugeOutlierLeavesTheRestAlone)
{
  const auto   input = NoisyScene<Image2>(Size, 5);
  const Values expected = Result(Make(input));
  input->SetPixel({ { 30, 20 } }, 1e30F);
  Values result = Result(Make(input));
  EXPECT_FLOAT_EQ(std::exchange(result[20 * 64 + 30], expected[20 * 64 + 30]), 1e30F);
  EXPECT_LT(LargestDifference(result, expected), 5);
}

TEST_P(Pixels, MaskedRectangleEqualsItsCropWhateverLiesOutside)
{
  const auto inside = [](auto & index) { return index[0] >= 16 && index[0] < 57 && index[1] >= 16 && index[1] < 43; };
  const auto scene = NoisyScene<Image2>(Size, 5);
  Gaussian   wild(1000);
  const auto input =
    MakeImage<Image2>(Size, [&](auto & index) { return inside(index) ? scene->GetPixel(index) : wild(); });
  const auto crop = Make(MakeImage<Image2>({ { 41, 27 } }, [&](auto & i) {
    return scene->GetPixel({ { i[0] + 16, i[1] + 16 } });
  }));
  const auto masked = Make(input);
  masked->SetMaskImage(MakeImage<Mask2>(Size, inside));
  for (const auto & filter : { crop, masked })
  {
    filter->SetTolerance(1e-6);
    filter->SetAlpha(0.1);
    filter->Update();
  }
  const auto expected = MakeImage<Image2>(Size, [&](auto & i) {
    return inside(i) ? crop->GetOutput()->GetPixel({ { i[0] - 16, i[1] - 16 } }) : input->GetPixel(i);
  });
  EXPECT_LT(LargestDifference(Result(masked), ValuesOf(expected)), 0.25);
  EXPECT_NEAR(masked->GetNoiseSigmaUsed(), crop->GetNoiseSigmaUsed(), 1e-5);
}

TEST_P(Pixels, RaggedMaskNeitherDarkensNorStopsTheDenoising)
{
  Gaussian   draw(1);
  const auto mask = MakeImage<Mask2>(Size, [&](auto &) { return draw() < 1; });
  const auto input =
    MakeImage<Image2>(Size, [&](auto & index) { return mask->GetPixel(index) ? 100 + 5 * draw() : 0; });
  const auto filter = Make(input);
  filter->SetMaskImage(mask);
  const Values expected = ValuesOf(MakeImage<Image2>(Size, [&](auto & index) { return 100 * mask->GetPixel(index); }));
  EXPECT_LT(RootMeanSquare(Result(filter), expected), 1.8);
  EXPECT_NEAR(Mean(Result(filter)), Mean(ValuesOf(input)), 0.02);
}

TEST_P(Pixels, MaskOfAnyTypeIsReadAsItIsAndItsOriginMayBeRounded)
{
  const auto input = NoisyScene<Image2>(Size, 10);
  input->SetOrigin(Image2::PointType(-123.456789));
  const auto mask = [](auto label) {
    auto image = MakeImage<itk::Image<decltype(label), 2>>(Size, [=](auto & i) { return i[0] < 40 ? label : 0; });
    image->SetOrigin(Image2::PointType(-123.456789F));
    return image;
  };
  const auto filter = Make(input);
  filter->SetMaskImage(mask(uint8_t{ 1 }));
  const Values expected = Result(filter);
  EXPECT_EQ(expected[50], input->GetBufferPointer()[50]);
  filter->SetMaskImage(mask(int16_t{ 256 }));
  EXPECT_EQ(Result(filter), expected);
  filter->SetMaskImage(mask(int64_t{ -4294967296 }).GetPointer());
  EXPECT_EQ(Result(filter), expected);
  filter->SetInput(1, mask(0.25F));
  EXPECT_EQ(Result(filter), expected);
}

TEST_P(Pixels, MaskOnAnotherGridIsRefused)
{
  const auto filter = Make(NoisyScene<Image2>(Size, 5));
  filter->SetMaskImage(MakeImage<Mask2>({ { 64, 47 } }, [](auto &) { return 1; }));
  TNC_EXPECT_HAS(FailureOf(filter), "MaskImage is on another grid");
  const auto shifted = MakeImage<Mask2>(Size, [](auto &) { return 1; });
  shifted->SetSpacing(2.0);
  filter->SetMaskImage(shifted);
  TNC_EXPECT_HAS(FailureOf(filter), "same physical space");
}

TEST_P(Pixels, ChannelsCanBeFilteredApartAndAlphaIsCopied)
{
  const auto check = [](const auto & image, unsigned int channels, bool hasAlpha) {
    image->SetRegions(Size);
    image->SetNumberOfComponentsPerPixel(channels);
    image->Allocate();
    Values expected(Size[0] * Size[1] * channels);
    for (unsigned int c = 0; c < channels; ++c)
    {
      const auto   channel = NoisyScene<Image2>(Size, 3.0 + 4 * c, c);
      const Values alone = hasAlpha && c == 3 ? ValuesOf(channel) : Result(Make(channel));
      for (size_t i = 0; i < alone.size(); ++i)
      {
        reinterpret_cast<float *>(image->GetBufferPointer())[i * channels + c] = channel->GetBufferPointer()[i];
        expected[i * channels + c] = alone[i];
      }
    }
    const auto filter = Make(image);
    filter->JointChannelsOff();
    EXPECT_EQ(Result(filter), expected);
    EXPECT_EQ(filter->GetNumberOfParts(), channels);
    EXPECT_NEAR(filter->GetNoiseSigmaUsed(1), 7, 0.7);
  };
  check(itk::Image<itk::RGBPixel<float>, 2>::New(), 3, false);
  check(itk::Image<itk::RGBAPixel<float>, 2>::New(), 4, true);
  check(itk::VectorImage<float, 2>::New(), 4, false);
}
} // namespace
