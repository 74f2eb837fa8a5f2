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
// Requested regions and tiles.
#include "itkStreamingImageFilter.h"
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

constexpr double Sigma = 10;

TNC_BOTH_FILTERS(Streaming);

TEST_P(Streaming, PiecesShareOneModelAndShowNoSeam)
{
  Gaussian   noise(Sigma);
  const auto input =
    MakeImage<Image2>({ { 90, 400 } }, [&](auto & index) { return Scene(index) + (1 + index[1] / 400.0) * noise(); });
  const auto mask =
    MakeImage<Filter<Image2>::MaskImageType>({ { 90, 400 } }, [](auto & index) { return index[0] > index[1] / 9; });
  const auto whole = Make(input);
  whole->SetMaskImage(mask);

  const auto source = OnRequest(input);
  const auto maskSource = OnRequest(mask);
  size_t     largest = 0;
  size_t     total = 0;
  source->AddObserver(itk::EndEvent(), [&](auto &) {
    largest = std::max<size_t>(largest, source->GetOutput()->GetBufferedRegion().GetSize(1));
    total += source->GetOutput()->GetBufferedRegion().GetSize(1);
  });
  const auto filter = Make(source->GetOutput());
  filter->SetMaskImage(maskSource->GetOutput());
  const auto streamer = itk::StreamingImageFilter<Image2, Image2>::New();
  streamer->SetInput(filter->GetOutput());
  streamer->SetNumberOfStreamDivisions(5);

  EXPECT_LT(LargestDifference(Result(streamer), Result(whole)), 0.02 * Sigma);
  EXPECT_EQ(filter->GetNoiseSigmaUsed(), whole->GetNoiseSigmaUsed());
  EXPECT_LT(largest, 140U);
  EXPECT_LT(total, 3 * 400U) << "the noise is surveyed once";
}

TEST_P(Streaming, RequestedRegionMatchesTheWholeWithEitherBoundary)
{
  const auto input = NoisyScene<Image2>({ { 150, 130 } }, Sigma);
  input->SetRegions(Image2::RegionType({ { -20, 7 } }, { { 150, 130 } }));
  const Image2::RegionType region({ { -20, 60 } }, { { 31, 17 } });
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    const auto whole = Make(input);
    const auto source = OnRequest(input);
    const auto part = Make(source->GetOutput());
    whole->SetBoundary(boundary);
    part->SetBoundary(boundary);
    part->GetOutput()->SetRequestedRegion(region);
    whole->Update();
    const auto expected = MakeImage<Image2>(region.GetSize(), [&](auto & i) {
      return whole->GetOutput()->GetPixel({ { i[0] - 20, i[1] + 60 } });
    });
    EXPECT_LT(LargestDifference(Result(part), ValuesOf(expected)), 0.02 * Sigma);
  }
}

TEST_P(Streaming, TilesUnderAMemoryLimitMatchTheWhole)
{
  const auto input = NoisyScene<Image3>({ { 40, 90, 70 } }, Sigma);
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    const auto filter = Make(input);
    filter->SetBoundary(boundary);
    filter->ComputeEnergyOn();
    const Values whole = Result(filter);
    const double energy = filter->GetEnergy();

    unsigned int tiles = 0;
    filter->AddObserver(itk::IterationEvent(), [&](auto &) { tiles += filter->GetElapsedIterations() == 1; });
    filter->SetMaximumMemory(GetParam() == Method::Fast ? 10'000'000 : 24'000'000);
    EXPECT_LT(LargestDifference(Result(filter), whole), 0.02 * Sigma);
    EXPECT_GT(tiles, 1U);
    EXPECT_NEAR(filter->GetEnergy(), energy, 1e-4 * energy);
  }
}
} // namespace
