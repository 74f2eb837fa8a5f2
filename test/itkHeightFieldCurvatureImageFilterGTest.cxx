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
#include "itkHeightFieldCurvatureImageFilter.h"
#include "itkStreamingImageFilter.h"
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;
using Heights = itk::Image<double, 2>;
using Curvature = itk::HeightFieldCurvatureImageFilter<Heights, Heights>;
using Measure = Enums::Measure;

/** 41x41 samples around the origin, with unequal spacings. */
Heights::Pointer
Sample(const std::function<double(double, double)> & height)
{
  const auto image =
    MakeImage<Heights>({ { 41, 41 } }, [&](auto & i) { return height(0.01 * (i[0] - 20), 0.02 * (i[1] - 20)); });
  image->SetSpacing(Values{ 0.01, 0.02 }.data());
  return image;
}

Values
Map(const Heights::Pointer & heights, Measure measure, unsigned int directions = 8)
{
  auto filter = Curvature::New();
  filter->SetInput(heights);
  filter->SetMeasure(measure);
  filter->SetNumberOfDirections(directions);
  return Result(filter);
}

double
AtCentre(const Values & map)
{
  return map[map.size() / 2];
}

TEST(HeightFieldCurvature, TiltedPlaneHasNoneEvenOnItsFaces)
{
  for (const Measure measure : { Measure::Mean, Measure::Gaussian, Measure::TotalNormal })
  {
    EXPECT_LT(LargestDifference(Map(Sample([](double x, double y) { return 3 + 2 * x - y; }), measure),
                                Values(size_t{ 41 } * 41)),
              1e-9);
  }
}

TEST(HeightFieldCurvature, SphereHasItsClosedFormEverywhere)
{
  const auto dome = Sample([](double x, double y) { return std::sqrt(4 - x * x - y * y); });
  const auto constant = [](double value) { return Values(size_t{ 41 } * 41, value); };
  EXPECT_LT(LargestDifference(Map(dome, Measure::Mean), constant(-0.5)), 1e-4);
  EXPECT_LT(LargestDifference(Map(dome, Measure::Gaussian), constant(0.25)), 1e-4);
  EXPECT_LT(LargestDifference(Map(dome, Measure::TotalNormal), constant(Pi)), 1e-3);
  EXPECT_LT(LargestDifference(Map(dome, Measure::TotalNormal, 7), constant(Pi)), 1e-3);
}

TEST(HeightFieldCurvature, CylinderHasItsClosedForm)
{
  const auto trough = Sample([](double x, double y) { return -std::sqrt(4 - std::pow(0.6 * x + 0.8 * y, 2)); });
  EXPECT_NEAR(Map(trough, Measure::Mean).front(), 0.25, 1e-4);
  EXPECT_NEAR(Map(trough, Measure::Gaussian).front(), 0, 1e-4);
  EXPECT_NEAR(AtCentre(Map(trough, Measure::TotalNormal)), Pi / 2, 1e-4);
}

// The normal curvature is cos 2 theta. Its absolute integral is 4, of which eight directions see pi.
TEST(HeightFieldCurvature, SaddleHasItsClosedForm)
{
  const auto saddle = Sample([](double x, double y) { return (x * x - y * y) / 2; });
  EXPECT_NEAR(AtCentre(Map(saddle, Measure::Mean)), 0, 1e-9);
  EXPECT_NEAR(AtCentre(Map(saddle, Measure::Gaussian)), -1, 1e-9);
  EXPECT_NEAR(AtCentre(Map(saddle, Measure::TotalNormal)), Pi, 1e-9);
  EXPECT_NEAR(AtCentre(Map(saddle, Measure::TotalNormal, 720)), 4, 1e-3);
}

TEST(HeightFieldCurvature, MatchesThePapersThreeByThreePatterns)
{
  const auto at = [](const Values & pattern, Measure measure) {
    return AtCentre(Map(MakeImage<Heights>({ { 3, 3 } }, [&](auto & i) { return pattern[3 * i[1] + i[0]]; }), measure));
  };
  // v_x = 1/2 and v_xx = -1.
  const Values edge{ 0, 1, 1, 0, 1, 1, 0, 1, 1 };
  EXPECT_EQ(at(edge, Measure::Gaussian), 0);
  EXPECT_NEAR(at(edge, Measure::Mean), -0.5 / std::pow(1.25, 1.5), 1e-12);
  EXPECT_NEAR(at(edge, Measure::TotalNormal), Pi / 2 * (1 / 1.25 + 2 * 0.5 / 1.125) / std::sqrt(1.25), 1e-12);
  // The paper prints a determinant of -1/16, but its stencil gives v_xx = v_yy = -1 and v_xy = -1/4.
  EXPECT_NEAR(at({ 0, 0, 1, 0, 1, 1, 1, 1, 1 }, Measure::Gaussian), 15.0 / 16 / (1.5 * 1.5), 1e-12);
  EXPECT_EQ(at({ 0, 0, 0.5, 0, 0.5, 1, 0.5, 1, 1 }, Measure::TotalNormal), 0);
}

TEST(HeightFieldCurvature, HoleSpoilsOnlyItsNeighbours)
{
  const auto heights = Sample([](double x, double y) { return x * y; });
  heights->SetPixel({ { 9, 9 } }, HUGE_VAL);
  const Values map = Map(heights, Measure::TotalNormal);
  EXPECT_EQ(std::count_if(map.begin(), map.end(), [](double v) { return std::isnan(v); }), 9);
}

TEST(HeightFieldCurvature, NarrowImagesBendAlongTheirLengthOnly)
{
  for (const itk::SizeValueType width : { 1, 2 })
  {
    EXPECT_EQ(Map(MakeImage<Heights>({ { width, 3 } }, [](auto & i) { return i[1] != 1; }), Measure::Mean),
              Values(3 * width, 1));
  }
  EXPECT_EQ(Map(MakeImage<Heights>({ { 1, 1 } }, [](auto &) { return 5; }), Measure::TotalNormal), Values{ 0 });
}

TEST(HeightFieldCurvature, StreamsRowByRowWithoutChange)
{
  const auto heights = NoisyScene<Heights>({ { 30, 21 } }, 1);
  heights->SetRegions(Heights::RegionType({ { 4, -9 } }, { { 30, 21 } }));
  auto filter = Curvature::New();
  filter->SetInput(heights);
  auto streamer = itk::StreamingImageFilter<Heights, Heights>::New();
  streamer->SetInput(filter->GetOutput());
  streamer->SetNumberOfStreamDivisions(21);
  streamer->Update();
  EXPECT_EQ(heights->GetRequestedRegion().GetSize(1), 3U);
  EXPECT_EQ(Result(streamer), Map(heights, Measure::TotalNormal));
}

TEST(HeightFieldCurvature, SpacingCanBeIgnoredAndDirectionsAreChecked)
{
  auto filter = Curvature::New();
  filter->SetInput(Sample([](double x, double) { return x * x; }));
  filter->SetMeasure(Measure::Mean);
  filter->UseImageSpacingOff();
  EXPECT_NEAR(AtCentre(Result(filter)), 1e-4, 1e-12);
  filter->SetNumberOfDirections(0);
  TNC_EXPECT_HAS(FailureOf(filter), "NumberOfDirections must be between 3 and 3600");
}
} // namespace
