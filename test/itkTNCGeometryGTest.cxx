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
// Sizes, spacings, faces, slices and series.
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

TNC_BOTH_FILTERS(Geometry);

TEST_P(Geometry, OriginSpacingDirectionAndStartIndexSurvive)
{
  const auto   input = NoisyScene<Image2>({ { 40, 30 } }, 5);
  const Values expected = Result(Make(input));
  const double angle = 0.4;
  auto         direction = input->GetDirection();
  direction(0, 0) = direction(1, 1) = std::cos(angle);
  direction(0, 1) = -(direction(1, 0) = std::sin(angle));
  input->SetDirection(direction);
  input->SetOrigin(Values{ -3, 8 }.data());
  input->SetSpacing(0.7);
  input->SetRegions(Image2::RegionType({ { -5, 100 } }, { { 40, 30 } }));
  const auto filter = Make(input);
  EXPECT_EQ(Result(filter), expected);
  EXPECT_EQ(filter->GetOutput()->GetLargestPossibleRegion(), input->GetLargestPossibleRegion());
  EXPECT_EQ(filter->GetOutput()->GetOrigin(), input->GetOrigin());
  EXPECT_EQ(filter->GetOutput()->GetSpacing(), input->GetSpacing());
  EXPECT_EQ(filter->GetOutput()->GetDirection(), direction);
}

TEST_P(Geometry, OnlyTheRatiosOfTheSpacingsMatter)
{
  const Image3::SizeType size{ { 40, 36, 9 } };
  const auto             resultFor = [&](const Values & spacing, bool used) {
    const auto input = NoisyScene<Image3>(size, 10);
    input->SetSpacing(spacing.data());
    const auto filter = Make(input);
    filter->SetUseImageSpacing(used);
    return Result(filter);
  };
  const Values cubes = resultFor({ 1, 1, 1 }, true);
  const Values thick = resultFor({ 0.5, 0.5, 5 }, true);
  EXPECT_EQ(resultFor({ 0.001, 0.001, 0.001 }, true), cubes);
  EXPECT_EQ(resultFor({ 1000, 1000, 1000 }, true), cubes);
  EXPECT_EQ(resultFor({ 0.5, 0.5, 5 }, false), cubes);
  EXPECT_EQ(resultFor({ 500, 500, 5000 }, true), thick);
  EXPECT_GT(LargestDifference(thick, cubes), 1);
  EXPECT_LT(RootMeanSquare(thick, ValuesOf(NoisyScene<Image3>(size, 0))), 3.5);
}

TEST_P(Geometry, SingleSliceAlongAnyAxisEqualsThe2DResult)
{
  const auto   plane = NoisyScene<Image2>({ { 32, 32 } }, 10);
  const Values expected = Result(Make(plane));
  for (const Image3::SizeType size : { Image3::SizeType{ { 32, 32, 1 } }, { { 32, 1, 32 } }, { { 1, 32, 32 } } })
  {
    const float * pixel = plane->GetBufferPointer();
    const auto    volume = MakeImage<Image3>(size, [&](auto &) { return *pixel++; });
    volume->SetSpacing(Values{ size[0] > 1 ? 1 : 0.1, size[1] > 1 ? 1 : 0.1, size[2] > 1 ? 1 : 0.1 }.data());
    EXPECT_EQ(Result(Make(volume)), expected);
  }
}

// Total variation alone moves each of two pixels by beta / gamma of their difference.
TEST_P(Geometry, TinyImagesHaveTheirClosedForm)
{
  for (const Image2::SizeType size : { Image2::SizeType{ { 2, 1 } }, { { 1, 2 } }, { { 2, 2 } } })
  {
    const auto input = MakeImage<Image2>(size, [&](auto & index) { return 100.0 * index[size[0] == 1]; });
    const auto filter = Make(input);
    EXPECT_EQ(Result(filter), ValuesOf(input)) << "too small to show noise";
    filter->SetAlpha(0);
    filter->SetTolerance(1e-7);
    EXPECT_NEAR(Result(filter).front(), 4, 0.01);
    EXPECT_NEAR(Result(filter).back(), 96, 0.01);
  }
  const auto lone = Make(MakeImage<Image2>({ { 1, 1 } }, [](auto &) { return 7; }));
  lone->SetNoiseSigma(3);
  EXPECT_EQ(Result(lone), Values{ 7 });
}

TEST_P(Geometry, LineIsDenoisedAlikeAlongEitherAxis)
{
  const auto    row = NoisyScene<Image2>({ { 500, 1 } }, 5);
  const float * pixel = row->GetBufferPointer();
  const Values  result = Result(Make(row));
  EXPECT_EQ(Result(Make(MakeImage<Image2>({ { 1, 500 } }, [&](auto &) { return *pixel++; }))), result);
  EXPECT_LT(RootMeanSquare(result, ValuesOf(NoisyScene<Image2>({ { 500, 1 } }, 0))), 3.3);
}

TEST_P(Geometry, BrightFirstFaceGhostsIntoTheLastOnlyIfPeriodic)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto lastFace = [&](double brightness, Enums::Boundary boundary) {
      // Without the faint ramp, the dark part would be a background and keep its value.
      const auto filter = Make(MakeImage<Image3>({ { 33, 33, 33 } }, [&](auto & index) {
        return (index[axis] < 2 ? brightness : 0) + 2e-4 * (index[0] + index[1] + index[2] - 96);
      }));
      filter->SetNoiseSigma(10);
      filter->SetBoundary(boundary);
      return Result(filter).back();
    };
    EXPECT_NEAR(lastFace(1000, Enums::Boundary::Neumann), 0, 0.01);
    EXPECT_GT(lastFace(1000, Enums::Boundary::Periodic), 0.1);
  }
}

TEST_P(Geometry, SlicesAndVolumesOfASeriesAreFilteredApart)
{
  const auto check = [](auto partZero, const auto & partSize, const auto & whole, bool slicewise) {
    using PartType = typename decltype(partZero)::ObjectType;
    Values  expected;
    float * pixel = whole->GetBufferPointer();
    for (unsigned int i = 0; i < 3; ++i)
    {
      const auto   part = NoisyScene<PartType>(partSize, 4.0 + 5 * i, i);
      const Values alone = Result(Make(part));
      pixel = std::copy_n(part->GetBufferPointer(), alone.size(), pixel);
      expected.insert(expected.end(), alone.begin(), alone.end());
    }
    const auto filter = Make(whole);
    filter->SetSlicewise(slicewise);
    EXPECT_EQ(Result(filter), expected);
  };
  const auto zero = [](auto &) { return 0; };
  check(Image2::Pointer(), Image2::SizeType{ { 50, 70 } }, MakeImage<Image3>({ { 50, 70, 3 } }, zero), true);
  check(Image3::Pointer(),
        Image3::SizeType{ { 20, 33, 6 } },
        MakeImage<itk::Image<float, 4>>({ { 20, 33, 6, 3 } }, zero),
        false);
}
} // namespace
