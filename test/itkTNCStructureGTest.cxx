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
// What automatic mode makes of slopes, backgrounds and channels.
#include "itkTNCTestSupport.h"
#include "itkVectorImage.h"

namespace
{
using namespace tnctest;
using Index2 = Image2::IndexType;
using Function = std::function<double(const Index2 &)>;
using Channels = itk::VectorImage<float, 2>;

constexpr Image2::SizeType Size{ { 176, 160 } };

double
Radius(const Index2 & index)
{
  return std::hypot(index[0] - 88, index[1] - 80);
}

Image2::Pointer
Noisy(const Function & clean, double sigma)
{
  Gaussian noise(sigma);
  return MakeImage<Image2>(Size, [&](auto & index) { return clean(index) + noise(); });
}

Values
Of(const Function & function)
{
  return ValuesOf(MakeImage<Image2>(Size, function));
}

/** `shared` is the part of the noise's variance that all channels have in common. */
Channels::Pointer
MakeChannels(const std::vector<Function> & channels, double sigma, double shared = 0)
{
  Gaussian noise(1);
  auto     image = Channels::New();
  image->SetRegions(Size);
  image->SetNumberOfComponentsPerPixel(channels.size());
  image->Allocate();
  for (size_t i = 0; i < Size[0] * Size[1]; ++i)
  {
    const double common = std::sqrt(shared) * noise();
    for (size_t c = 0; c < channels.size(); ++c)
    {
      image->GetBufferPointer()[i * channels.size() + c] =
        channels[c](image->ComputeIndex(i)) + sigma * (common + std::sqrt(1 - shared) * noise());
    }
  }
  return image;
}

Values
ChannelOf(const Values & values, size_t channel, size_t channels)
{
  Values result(values.size() / channels);
  for (size_t i = 0; i < result.size(); ++i)
  {
    result[i] = values[i * channels + channel];
  }
  return result;
}

/** Detail that all three have, and a tint that changes slowly. */
std::vector<Function>
Colours()
{
  const auto colour = [](double gain, double tint) {
    return [=](auto & i) { return gain * (Scene(i) + 20 * std::sin(i[0] * 0.5) * std::sin(i[1] * 0.4)) + tint * i[0]; };
  };
  return { colour(1, 0.1), colour(0.9, 0), colour(0.7, -0.1) };
}

TNC_BOTH_FILTERS(Structure);

TEST_P(Structure, SlopesAreDenoisedAndKeepTheirCreasesAndSteps)
{
  const std::vector<std::pair<Function, double>> surfaces{
    { [](auto & i) { return 10.0 * i[0] - 3.0 * i[1]; }, 0.08 },
    { [](auto & i) { return 0.4 * i[0]; }, 0.08 },
    { [](auto & i) { return 10.0 * std::abs(i[0] + 0.3 * i[1] - 110); }, 0.15 },
    { [](auto & i) { return 6.0 * i[0] + 60 * (Radius(i) < 40); }, 0.15 },
    { [](auto & i) { return std::pow(Radius(i), 2) / 20; }, 0.15 },
    { [](auto & i) { return 10 * i[0] + 100 * std::sin(i[0] / 20.0) * std::cos(i[1] / 25.0); }, 0.2 },
  };
  for (const auto & [surface, allowed] : surfaces)
  {
    const Values result = Result(Make(Noisy(surface, 1)));
    EXPECT_LT(RootMeanSquare(result, Of(surface)), allowed);
    EXPECT_LT(LargestDifference(result, Of(surface)), 3.5);
  }
}

TEST_P(Structure, ASmallSlopingFaceOnALevelPartIsDenoised)
{
  const Function chamfer = [](auto & i) { return 2.0 * std::max(i[0] - 156.0, 0.0); };
  const Values   result = Result(Make(Noisy(chamfer, 1)));
  const Values   clean = Of(chamfer);
  double         squares = 0;
  for (size_t i = 0; i < result.size(); ++i)
  {
    squares += i % Size[0] >= 160 ? std::pow(result[i] - clean[i], 2) : 0;
  }
  EXPECT_LT(std::sqrt(squares / (16 * Size[1])), 0.25);
}

TEST_P(Structure, LayersKeepTheirEdgesAlongEveryAxis)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto layers = [axis](auto & i) { return i[axis] % 6 < 2 ? 80.0 : 160.0; };
    Gaussian   noise(10);
    const auto input = MakeImage<Image3>({ { 48, 48, 24 } }, [&](auto & i) { return layers(i) + noise(); });
    const auto clean = MakeImage<Image3>({ { 48, 48, 24 } }, layers);
    EXPECT_LT(RootMeanSquare(Result(Make(input)), ValuesOf(clean)), 7) << axis;
  }
}

TEST_P(Structure, DropoutsDoNotHideASlope)
{
  const Function plane = [](auto & i) { return 10.0 * i[0] - 3.0 * i[1]; };
  std::mt19937   engine(3);
  Values         result = Result(Make(Noisy([&](auto & i) { return engine() % 20 == 0 ? NaN : plane(i); }, 1)));
  const Values   clean = Of(plane);
  std::transform(result.begin(), result.end(), clean.begin(), result.begin(), [](double v, double c) {
    return std::isnan(v) ? c : v;
  });
  EXPECT_LT(RootMeanSquare(result, clean), 0.25);
}

TEST_P(Structure, ABackgroundKeepsItsValueAndActsLikeAMask)
{
  // With a thin channel, as in a skull-stripped brain.
  const auto inside = [](auto & i) { return Radius(i) < 60 && !(i[0] == 90 && i[1] < 70); };
  for (const double background : { 0.0, -3024.0, 75.25 })
  {
    Gaussian   noise(8);
    const auto input = MakeImage<Image2>(Size, [&](auto & i) { return inside(i) ? Scene(i) + noise() : background; });
    const auto masked = Make(input);
    masked->SetMaskImage(MakeImage<Filter<Image2>::MaskImageType>(Size, inside));
    const auto   filter = Make(input);
    const Values result = Result(filter);
    const Values map = ValuesOf(filter->GetNoiseMapUsed());
    const Values wanted = Of(inside);
    for (size_t i = 0; i < result.size(); ++i)
    {
      ASSERT_EQ(result[i] == background, wanted[i] == 0) << background;
      ASSERT_EQ(map[i] == 0, wanted[i] == 0);
    }
    EXPECT_LT(RootMeanSquare(result, Result(masked)), 0.3);
  }
}

TEST_P(Structure, ABackgroundsEdgeIsNoDetail)
{
  for (const double background : { 0.0, 1000.0 })
  {
    Gaussian   noise(20);
    const auto inside = [](auto & i) { return std::hypot((i[0] + 3) % 44 - 22, (i[1] + 5) % 40 - 20) < 15; };
    const auto input = MakeImage<Image2>(Size, [&](auto & i) { return inside(i) ? 300 + noise() : background; });
    const auto masked = Make(input);
    masked->SetMaskImage(MakeImage<Filter<Image2>::MaskImageType>(Size, inside));
    const auto filter = Make(input);
    EXPECT_LT(RootMeanSquare(Result(filter), Result(masked)), 0.05 * 20);
    EXPECT_EQ(filter->GetNotice(), "");
  }
}

TEST_P(Structure, PixelsThatEqualTheBackgroundByChanceAreFiltered)
{
  // Padding of 0 around tissue near 0, in whole numbers; and around air whose noise is clipped at 0.
  for (const double lowest : { -1e9, 0.0 })
  {
    Gaussian   noise(8);
    const auto input =
      MakeImage<Image2>(Size, [&](auto & i) { return Radius(i) < 70 ? std::max(std::round(4 + noise()), lowest) : 0; });
    const Values result = Result(Make(input));
    const Values radii = Of(Radius);
    for (size_t i = 0; i < result.size(); ++i)
    {
      ASSERT_TRUE(radii[i] < 70 || result[i] == 0) << lowest;
      ASSERT_TRUE(radii[i] > 62 || result[i] > 1) << lowest;
    }
  }
}

TEST_P(Structure, TheResultStaysInTheInputsRange)
{
  const auto   input = Noisy([](auto & i) { return std::clamp(60 * (50 - Radius(i)), 0.0, 400.0) + i[0]; }, 1);
  const auto   filter = Make(input);
  const Values values = ValuesOf(input);
  filter->SetNoiseSigma(60);
  const Values result = Result(filter);
  EXPECT_GE(*std::min_element(result.begin(), result.end()), *std::min_element(values.begin(), values.end()));
  EXPECT_LE(*std::max_element(result.begin(), result.end()), *std::max_element(values.begin(), values.end()));
}

TEST_P(Structure, ChannelsThatShareStructureGainFromEachOther)
{
  const Values clean = ValuesOf(MakeChannels(Colours(), 0));
  for (const double shared : { 0.0, 0.5, 0.9 })
  {
    const auto   filter = Make(MakeChannels(Colours(), 15, shared));
    const double joint = RootMeanSquare(Result(filter), clean);
    EXPECT_NEAR(filter->GetNoiseSigmaUsed(2), 15, 1);
    filter->JointChannelsOff();
    EXPECT_LT(joint, (shared > 0 ? 0.97 : 0.85) * RootMeanSquare(Result(filter), clean)) << shared;
  }
}

TEST_P(Structure, UnrelatedDyesDoNotBleed)
{
  const auto     cell = [](auto & i) { return Radius(i) < 70; };
  const Function nucleus = [&](auto & i) { return 20 * cell(i) + 100 * (Radius(i) < 25); };
  const Function fibres = [&](auto & i) {
    return cell(i) * (20 + 80 * std::pow(std::sin(0.2 * i[0] + 0.1 * i[1]), 8));
  };
  const Function spots = [&](auto & i) {
    return cell(i) * (20 + 150 * std::pow(std::sin(0.15 * i[0]) * std::sin(0.2 * i[1]), 16));
  };
  for (const double shared : { 0.0, 0.5 })
  {
    const auto   filter = Make(MakeChannels({ nucleus, fibres, spots }, 10, shared));
    const Values joint = Result(filter);
    filter->JointChannelsOff();
    EXPECT_EQ(joint, Result(filter));
  }

  // Nor does a dye take anything from channels beside it that are joined.
  auto channels = Colours();
  channels.push_back(spots);
  const auto   filter = Make(MakeChannels(channels, 10));
  const Values joint = Result(filter);
  filter->JointChannelsOff();
  EXPECT_EQ(ChannelOf(joint, 3, 4), ChannelOf(Result(filter), 3, 4));
  EXPECT_NE(ChannelOf(joint, 0, 4), ChannelOf(Result(filter), 0, 4));
}

TEST_P(Structure, EqualChannelsStayEqual)
{
  const Function scene = Scene<Index2>;
  const auto     input = MakeChannels({ scene, scene, scene }, 10, 1);
  const Values   result = Result(Make(input));
  const auto     apart = Make(input);
  apart->JointChannelsOff();
  EXPECT_LT(LargestDifference(ChannelOf(result, 0, 3), ChannelOf(result, 2, 3)), 0.01);
  // Copies tell nothing new, so each must come out as it does alone.
  EXPECT_LT(RootMeanSquare(ChannelOf(result, 1, 3), ChannelOf(Result(apart), 1, 3)), 0.2);
}

TEST_P(Structure, JointChannelsKeepTheOtherPromises)
{
  const auto input = MakeChannels(Colours(), 15);
  float *    pixels = input->GetBufferPointer();
  for (size_t i = 0; i < 30 * Size[0]; ++i)
  {
    pixels[3 * i] = 255; // One channel is saturated, and all miss a few pixels.
    std::fill_n(pixels + 3 * i, i % 997 == 0 ? 3 : 0, NaN);
  }
  const auto filter = Make(input);
  filter->SetNumberOfWorkUnits(1);
  const Values whole = Result(filter);
  const size_t at = 3 * (10 * Size[0] + 50);
  EXPECT_EQ(whole[at], 255);
  EXPECT_NE(whole[at + 1], pixels[at + 1]);
  EXPECT_EQ(std::count_if(whole.begin(), whole.end(), [](double v) { return std::isnan(v); }), 3 * 6);

  filter->SetNumberOfWorkUnits(3);
  EXPECT_EQ(LargestDifference(Result(filter), whole), 0);
  filter->GetOutput()->SetRequestedRegion(Channels::RegionType({ { 0, 100 } }, { { 176, 60 } }));
  filter->Modified();
  EXPECT_LT(LargestDifference(Result(filter), { whole.begin() + 3 * 100 * 176, whole.end() }), 0.02 * 15);

  std::transform(pixels, pixels + whole.size(), pixels, [](float value) { return 8 - value / 4; });
  Values scaled = Result(Make(input));
  std::transform(scaled.begin(), scaled.end(), scaled.begin(), [](double value) { return 4 * (8 - value); });
  EXPECT_LT(LargestDifference(scaled, whole), 0.05);
}
} // namespace
