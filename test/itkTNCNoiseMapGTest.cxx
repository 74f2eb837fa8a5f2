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
// Noise that varies: the map, what the filters make of it, and the map that a user gives.
#include "itkStreamingImageFilter.h"
#include "itkTNCTestSupport.h"
#include "noise/itkTNCRician.h"

namespace
{
using namespace tnctest;
using Index2 = Image2::IndexType;
using Function = std::function<double(const Index2 &)>;

constexpr Image2::SizeType Size{ { 256, 240 } };

/** From 4 at the corners to 16 in the middle. */
double
Swelling(const Index2 & index)
{
  return 4 + 12 * std::exp(-(std::pow(index[0] - 128, 2) + std::pow(index[1] - 120, 2)) / 6000);
}

/** Soft cells on a dark background, with 2 to about 100 photons. */
double
Cells(const Index2 & index)
{
  return 2 + 100 * std::pow(std::sin(index[0] / 17.0) * std::sin(index[1] / 13.0), 4);
}

template <typename TImage = Image2>
typename TImage::Pointer
WithNoise(const Function & clean, const Function & sigma, unsigned int seed = 1)
{
  Gaussian noise(1, seed);
  return MakeImage<TImage>(Size, [&](auto & index) { return clean(index) + sigma(index) * noise(); });
}

template <typename TImage = Image2>
typename TImage::Pointer
Counted(const Function & photons, double gain = 1, double offset = 0, double readNoise = 0, unsigned int seed = 1)
{
  std::mt19937 engine(seed);
  Gaussian     noise(1);
  return MakeImage<TImage>(Size, [&](auto & index) {
    return offset + gain * (std::poisson_distribution<int>(photons(index))(engine) + readNoise * noise());
  });
}

Values
Of(const Function & function)
{
  return ValuesOf(MakeImage<Image2>(Size, function));
}

/** The relative error that nine pixels in ten stay within. */
double
MapError(const Values & found, const Values & wanted)
{
  Values errors(found.size());
  std::transform(
    found.begin(), found.end(), wanted.begin(), errors.begin(), [](double a, double b) { return std::abs(a / b - 1); });
  std::sort(errors.begin(), errors.end());
  return errors[errors.size() * 9 / 10];
}

template <typename TPointer>
Values
MapOf(const TPointer & filter)
{
  filter->Update();
  return ValuesOf(filter->GetNoiseMapUsed());
}

const Function PlainScene = Scene<Index2>;

TNC_BOTH_FILTERS(NoiseMap);

/** The solver has no say in these. */
class NoiseSurvey : public BothFilters
{};
INSTANTIATE_TEST_SUITE_P(, NoiseSurvey, ::testing::Values(Method::Fast), [](const auto &) { return "Fast"; });

TEST_P(NoiseSurvey, EvenNoiseKeepsOneLevel)
{
  for (unsigned int seed = 1; seed <= 4; ++seed)
  {
    const auto   filter = Make(NoisyScene<Image2>(Size, 3 * seed, seed));
    const Values map = MapOf(filter);
    EXPECT_EQ(*std::min_element(map.begin(), map.end()), *std::max_element(map.begin(), map.end()));
    EXPECT_NEAR(map.front(), 3 * seed, 0.1 * seed);
    EXPECT_EQ(filter->GetNotice(), "");
  }
}

TEST_P(NoiseMap, FollowsPosition)
{
  const auto filter = Make(WithNoise(PlainScene, Swelling));
  EXPECT_LT(MapError(MapOf(filter), Of(Swelling)), 0.15);
  const double error = RootMeanSquare(Result(filter), Of(PlainScene));
  filter->SetNoiseModel(Enums::NoiseModel::Uniform);
  EXPECT_LT(error, 0.6 * RootMeanSquare(Result(filter), Of(PlainScene)));
}

TEST_P(NoiseSurvey, FollowsASuddenChange)
{
  const Function sigma = [](auto & index) { return index[0] < 120 ? 4 : 16; };
  const Values   map = MapOf(Make(WithNoise(PlainScene, sigma)));
  EXPECT_NEAR(map[100 * 256 + 40], 4, 0.5);
  EXPECT_NEAR(map[100 * 256 + 200], 16, 2);
}

TEST_P(NoiseSurvey, FollowsBrightnessAtAnyGainAndOffset)
{
  for (const auto & [gain, offset] : { std::pair{ 1.0, 0.0 }, { 0.013, 5.0 }, { -40.0, 1e4 } })
  {
    const auto sigma = [gain = gain](auto & index) { return std::abs(gain) * std::sqrt(Cells(index) + 1); };
    const auto clean = [gain = gain, offset = offset](auto & index) { return offset + gain * Cells(index); };
    const auto input = Counted(Cells, gain, offset, 1);
    const auto filter = Make(input);
    EXPECT_LT(MapError(MapOf(filter), Of(sigma)), 0.2) << gain;
    EXPECT_LT(RootMeanSquare(Result(filter), Of(clean)), 0.3 * RootMeanSquare(ValuesOf(input), Of(clean))) << gain;
  }
}

TEST_P(NoiseSurvey, FollowsAVolumeAlongItsSlices)
{
  Gaussian   noise(1);
  const auto sigma = [](auto & index) { return 5 + 0.15 * index[2]; };
  const auto input = MakeImage<Image3>({ { 64, 64, 80 } }, [&](auto & i) { return Scene(i) + sigma(i) * noise(); });
  EXPECT_LT(MapError(MapOf(Make(input)), ValuesOf(MakeImage<Image3>({ { 64, 64, 80 } }, sigma))), 0.15);
}

TEST_P(NoiseMap, FewPhotonsAreDenoisedAndTheirSumIsKept)
{
  for (const double scale : { 0.05, 0.3, 1.5 })
  {
    const Function photons = [&](auto & i) {
      return scale * (1 + 0.7 * std::sin(i[0] / 30.0) * std::sin(i[1] / 40.0));
    };
    for (const double readNoise : { 0.0, 0.1 })
    {
      const Values counts = ValuesOf(Counted(photons, 1, 0, readNoise));
      Values       result = Result(Make(Counted(photons, 20, 100, readNoise)));
      std::transform(result.begin(), result.end(), result.begin(), [](double value) { return (value - 100) / 20; });
      EXPECT_LT(RootMeanSquare(result, Of(photons)), 0.12 * RootMeanSquare(counts, Of(photons)))
        << scale << ' ' << readNoise;
      EXPECT_NEAR(Mean(result), Mean(counts), 0.005 * scale);
    }
  }
}

TEST_P(NoiseMap, RepeatedPixelsAreDenoised)
{
  const auto small = NoisyScene<Image2>(Size, 10);
  for (const double factor : { 1.5, 2.0, 3.0, 4.0 })
  {
    const auto from = [&](auto & i) { return Index2{ { int(i[0] / factor), int(i[1] / factor) } }; };
    const auto filter = Make(MakeImage<Image2>(Size, [&](auto & index) { return small->GetPixel(from(index)); }));
    EXPECT_LT(RootMeanSquare(Result(filter), Of([&](auto & index) { return Scene(from(index)); })), 5) << factor;
    EXPECT_NEAR(filter->GetNoiseSigmaUsed(), 10, 1.5) << factor;
  }
}

TEST_P(NoiseSurvey, ATextureBesideAFlatAreaIsNotTakenForNoise)
{
  // Grain whose contrast comes and goes, like a lawn's.
  Gaussian       random(1, 7);
  const auto     grain = MakeImage<Image2>({ { 258, 242 } }, [&](auto &) { return random(); });
  const Function clean = [&](auto & i) {
    const auto   at = [&](int x, int y) { return grain->GetPixel({ { i[0] + x, i[1] + y } }); };
    const double contrast = 5 * std::exp(0.5 * grain->GetPixel({ { i[0] / 7, i[1] / 7 } }));
    return i[1] < 120 ? 150 : 110 + contrast * (at(1, 1) + 0.2 * (at(0, 1) + at(2, 1) + at(1, 0) + at(1, 2)));
  };
  const auto filter = Make(WithNoise(clean, [](auto &) { return 2; }));
  EXPECT_LT(MapError(MapOf(filter), Values(256 * 240, 2)), 0.25);
  EXPECT_LT(RootMeanSquare(Result(filter), Of(clean)), 2);
}

TEST_P(NoiseSurvey, SimilarImagesGetSimilarTreatment)
{
  // The same noise, ever more uneven: the map must come in gradually.
  Values previous;
  for (int step = 0; step <= 24; ++step)
  {
    const Function sigma = [&](auto & index) { return 8 * std::pow(Swelling(index) / 8, step / 50.0); };
    const Values   result = Result(Make(WithNoise(PlainScene, sigma)));
    EXPECT_LT(step > 0 ? RootMeanSquare(result, previous) : 0, 0.15) << step;
    previous = result;
  }
}

TEST_P(NoiseSurvey, CommutesWithScaleAndOffset)
{
  using ImageType = itk::Image<double, 2>;
  const Function dim = [](auto & index) { return Cells(index) / 100; };
  for (const auto & input :
       { WithNoise<ImageType>(PlainScene, Swelling), Counted<ImageType>(Cells), Counted<ImageType>(dim) })
  {
    const auto   plain = Make(input);
    const Values expected = Result(plain);
    for (const auto & [a, b] : { std::pair{ 4.0, -1000.0 }, { -1 / 255.0, 1.0 }, { 1e250, 0.0 }, { 1e-250, 0.0 } })
    {
      Values result =
        Result(Make(MakeImage<ImageType>(Size, [&, a = a, b = b](auto & i) { return a * input->GetPixel(i) + b; })));
      std::transform(result.begin(), result.end(), result.begin(), [a = a, b = b](double v) { return (v - b) / a; });
      EXPECT_LT(LargestDifference(result, expected), 0.002 * plain->GetNoiseSigmaUsed()) << a << " f + " << b;
    }
  }
}

TEST_P(NoiseMap, ThreadsTilesAndStreamsAgree)
{
  const Function faint = [](auto & index) { return 0.2 + 0.1 * std::sin(index[0] / 40.0); };
  const Function hills = [](auto & index) {
    return 8 * index[0] + 90 * std::sin(index[0] / 25.0) * std::sin(index[1] / 30.0);
  };
  for (const auto & input :
       { WithNoise(PlainScene, Swelling), Counted(Cells), Counted(faint), WithNoise(hills, Swelling) })
  {
    for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
    {
      const auto whole = Make(input);
      whole->SetBoundary(boundary);
      whole->SetNumberOfWorkUnits(1);
      const Values expected = Result(whole);
      whole->SetNumberOfWorkUnits(3);
      EXPECT_EQ(Result(whole), expected);

      const auto source = OnRequest(input);
      const auto filter = Make(source->GetOutput());
      const auto streamer = itk::StreamingImageFilter<Image2, Image2>::New();
      filter->SetBoundary(boundary);
      streamer->SetInput(filter->GetOutput());
      streamer->SetNumberOfStreamDivisions(4);
      EXPECT_LT(LargestDifference(Result(streamer), expected), 0.02 * whole->GetNoiseSigmaUsed());
    }
  }
}

TEST_P(NoiseSurvey, AGivenMapReplacesTheEstimateAndIsChecked)
{
  const auto input = WithNoise(PlainScene, Swelling);
  const auto map = MakeImage<Image2>(Size, Swelling);
  const auto filter = Make(input);
  EXPECT_THROW(filter->GetNoiseMapUsed(), itk::ExceptionObject);
  const double estimated = RootMeanSquare(Result(filter), Of(PlainScene));
  filter->SetNoiseMap(map);
  EXPECT_LT(LargestDifference(MapOf(filter), ValuesOf(map)), 1e-4);
  EXPECT_NEAR(RootMeanSquare(Result(filter), Of(PlainScene)), estimated, 0.1 * estimated);

  filter->SetNoiseSigma(3);
  TNC_EXPECT_HAS(FailureOf(filter), "NoiseSigma must not be given beside a noise map");
  filter->UnsetNoiseSigma();
  for (const double bad : { -1.0, NaN })
  {
    map->SetPixel({ { 200, 9 } }, bad);
    map->Modified();
    TNC_EXPECT_HAS(FailureOf(filter), "NoiseMap must be finite and at least 0");
  }
  input->SetPixel({ { 200, 9 } }, NaN);
  input->Modified();
  EXPECT_EQ(FailureOf(filter), "no exception");
  filter->SetNoiseMap(MakeImage<Image2>({ { 9, 9 } }, Swelling));
  TNC_EXPECT_HAS(FailureOf(filter), "NoiseMap is on another grid");
}

TEST_P(NoiseMap, AnEvenMapIsTheSameAsItsSigma)
{
  const auto input = NoisyScene<Image2>(Size, 10);
  const auto byMap = Make(input);
  const auto bySigma = Make(input);
  byMap->SetNoiseMap(MakeImage<Image2>(Size, [](auto &) { return 9; }));
  bySigma->SetNoiseSigma(9);
  byMap->ComputeEnergyOn();
  bySigma->ComputeEnergyOn();
  EXPECT_LT(LargestDifference(Result(byMap), Result(bySigma)), 0.02);
  EXPECT_NEAR(byMap->GetEnergy() / bySigma->GetEnergy(), 1, 1e-3);
}

TEST_P(NoiseSurvey, EachPartMayHaveItsOwnSigma)
{
  const auto filter = Make(NoisyScene<Image3>({ { 40, 40, 3 } }, 10));
  filter->SlicewiseOn();
  filter->SetNoiseSigmas({ 4, 0, 6 });
  filter->Update();
  EXPECT_EQ((Values{ filter->GetNoiseSigmaUsed(0), filter->GetNoiseSigmaUsed(1), filter->GetNoiseSigmaUsed(2) }),
            (Values{ 4, 0, 6 }));
  filter->SetNoiseSigmas({ 4, 5 });
  TNC_EXPECT_HAS(FailureOf(filter), "one for each of the 3 parts");
}

TEST_P(NoiseMap, RicianBiasIsRemovedWhereTheNoiseVaries)
{
  const Function clean = [](auto & index) { return index[1] < 60 ? 0 : (index[1] < 150 ? 35 : 120); };
  Gaussian       noise(1);
  const auto     input = MakeImage<Image2>(Size, [&](auto & index) {
    // Drawn apart, since compilers evaluate arguments in different orders.
    const double imaginary = Swelling(index) * noise();
    return std::hypot(clean(index) + Swelling(index) * noise(), imaginary);
  });
  const auto     dark = [](const Values & values) { return Mean({ &values[70 * 256], &values[140 * 256] }); };
  const auto     filter = Make(input);
  EXPECT_GT(dark(Result(filter)), 36.5);
  filter->SetNoiseModel(Enums::NoiseModel::Rician);
  const Values result = Result(filter);
  EXPECT_NEAR(dark(result), 35, 0.4);
  EXPECT_LT(Mean({ &result[0], &result[50 * 256] }), 3);
  EXPECT_LT(MapError(MapOf(filter), Of(Swelling)), 0.2);

  filter->SetInput(MakeImage<Image2>(Size, [&](auto & index) { return input->GetPixel(index) / 64; }));
  Values scaled = Result(filter);
  std::transform(scaled.begin(), scaled.end(), scaled.begin(), [](double value) { return 64 * value; });
  EXPECT_LT(LargestDifference(scaled, result), 0.05);
}

TEST(Rician, InvertsTheMeanOfTheDistribution)
{
  for (const double signal : { 0.0, 0.5, 1.0, 2.0, 5.0, 7.9, 8.1, 30.0 })
  {
    // The magnitude, integrated over both Gaussians.
    constexpr double step = 0.02;
    double           mean = 0;
    for (int i = 0; i < 700 * 700; ++i)
    {
      const double x = (i % 700 - 349.5) * step;
      const double y = (std::floor(i / 700.0) - 349.5) * step;
      mean += std::hypot(signal + x, y) * std::exp(-(x * x + y * y) / 2) * step * step / (2 * Pi);
    }
    EXPECT_NEAR(itk::tnc::detail::RicianSignal(mean), signal, 2e-3);
    EXPECT_NEAR(itk::tnc::detail::RicianVariance(mean), 2 + signal * signal - mean * mean, 1e-3);
  }
}
} // namespace
