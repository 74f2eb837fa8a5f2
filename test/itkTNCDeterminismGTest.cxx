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
// The result depends neither on the threads nor, beyond rounding, on the vector instructions.
#include "kernels/itkTNCKernels.h"
#include "itkPlatformMultiThreader.h"
#include "itkTNCTestSupport.h"
#include "itkTotalNormalCurvatureDeconvolutionImageFilter.h"

#include <hwy/targets.h>

#if defined(ITK_USE_FFTWF)
#include "itkFFTWForwardFFTImageFilter.h"
#endif

#include <future>
#include <set>

namespace
{
using namespace tnctest;

TNC_BOTH_FILTERS(Determinism);

TEST_P(Determinism, EveryVectorTargetAgreesWithTheScalarOne)
{
  const auto plane = NoisyScene<Image2>({ { 53, 41 } }, 10);
  const auto volume = NoisyScene<Image3>({ { 35, 18, 7 } }, 10);
  volume->SetPixel({ { 16, 9, 3 } }, NAN);
  const auto results = [&] {
    Values     all = Result(Make(plane));
    const auto manual = Make(volume);
    manual->SetAlpha(0.2);
    manual->SetBoundary(Enums::Boundary::Periodic);
    manual->SetMaximumNumberOfIterations(15);
    manual->ComputeEnergyOn();
    const auto refined = Make(plane);
    const auto refinedVolume = Make(volume);
    refined->RefineOn();
    refinedVolume->RefineOn();
    for (const Values & more : { Result(refined),
                                 Result(refinedVolume),
                                 Result(Make(volume)),
                                 Result(manual),
                                 Values{ manual->GetEnergy() } })
    {
      all.insert(all.end(), more.begin(), more.end());
    }
    return all;
  };
  hwy::SetSupportedTargetsForTest(HWY_SCALAR | HWY_EMU128);
  const Values scalar = results();
  hwy::SetSupportedTargetsForTest(0);

  std::set<void (*)(const float *, const float *, float *)> kernels;
  const std::vector<int64_t>                                targets = hwy::SupportedAndGeneratedTargets();
  size_t                                                    compiled = 0;
  for (const int64_t target : targets)
  {
    hwy::SetSupportedTargetsForTest(target | HWY_SCALAR | HWY_EMU128);
    compiled += target != HWY_SSSE3;
    kernels.insert(itk::tnc::detail::SelectKernels<float>(2).MultiplyMatrices);
    EXPECT_LT(LargestDifference(results(), scalar), 0.02) << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
#if HWY_ARCH_X86
  EXPECT_EQ(kernels.size(), compiled);
#endif
}

TEST_P(Determinism, OutputIsBitIdenticalForAnyNumberOfThreads)
{
  const auto check = [](const auto & input, Enums::Boundary boundary) {
    Values first;
    for (const unsigned int threads : { 1, 2, 3, 7 })
    {
      const auto filter = Make(input);
      filter->SetBoundary(boundary);
      filter->SetMaximumNumberOfIterations(5);
      filter->ComputeEnergyOn();
      filter->GetMultiThreader()->SetMaximumNumberOfThreads(threads);
      filter->SetNumberOfWorkUnits(threads);
      Values result = Result(filter);
      result.insert(result.end(), { filter->GetEnergy(), filter->GetRelativeChange() });
      first = threads == 1 ? result : first;
      EXPECT_EQ(LargestDifference(result, first), 0) << threads << " threads";
    }
  };
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    check(NoisyScene<Image2>({ { 251, 263 } }, 10), boundary);
    check(NoisyScene<Image3>({ { 29, 67, 37 } }, 10), boundary);
  }
}

TNC_BOTH_FILTERS(Concurrency);

TEST_P(Concurrency, FiltersRunAtOnceBesideITKsOwnTransforms)
{
  const auto run = [](unsigned int job) {
    const auto input = NoisyScene<Image2>({ { 130 + 17 * job, 140 } }, 10, job);
#if defined(ITK_USE_FFTWF)
    const auto transform = itk::FFTWForwardFFTImageFilter<Image2>::New();
    transform->SetInput(NoisyScene<Image2>({ { 20 + job, 30 } }, 10, job));
    transform->SetPlanRigor(FFTW_ESTIMATE);
    transform->SetNumberOfWorkUnits(1);
    transform->Update();
#endif
    const auto filter = Make(input);
    filter->SetMaximumNumberOfIterations(4);
    return Result(filter);
  };
  // ITK's own singletons are not safe to create on several threads at once.
  run(0);
  std::vector<std::future<Values>> jobs(6);
  for (unsigned int job = 0; job < jobs.size(); ++job)
  {
    jobs[job] = std::async(std::launch::async, run, job);
  }
  for (unsigned int job = 0; job < jobs.size(); ++job)
  {
    EXPECT_EQ(LargestDifference(jobs[job].get(), run(job)), 0);
  }
}

TEST(Threads, HaveNoSayInRefiningMendingOrDeblurring)
{
  const auto check = [](const auto & input, const auto & kernelSize) {
    using ImageType = std::decay_t<decltype(*input)>;
    // Many small groups of holes, and a large one.
    const size_t pixels = input->GetPixelContainer()->Size();
    for (size_t i = 0; i < pixels; i += i < pixels / 2 ? 7 : 997)
    {
      input->GetBufferPointer()[i] = i % 5 == 0 ? 900 : NAN;
    }
    std::array<Values, 2> results;
    for (const unsigned int threads : { 1, 3 })
    {
      const auto denoiser = itk::FastTotalNormalCurvatureImageFilter<ImageType>::New();
      const auto deblurrer = itk::TotalNormalCurvatureDeconvolutionImageFilter<ImageType>::New();
      denoiser->RefineOn();
      denoiser->FillMissingOn();
      denoiser->RemoveSpikesOn();
      deblurrer->SetKernelImage(MakeImage<ImageType>(kernelSize, [](auto & i) { return 1.0 + i[0]; }));
      deblurrer->NonNegativeOn();
      for (Filter<ImageType> * const filter : std::array<Filter<ImageType> *, 2>{ denoiser, deblurrer })
      {
        filter->SetInput(input);
        filter->SetMaximumNumberOfIterations(3);
        filter->GetMultiThreader()->SetMaximumNumberOfThreads(threads);
        filter->SetNumberOfWorkUnits(threads);
        const Values result = Result(filter);
        results[threads > 1].insert(results[threads > 1].end(), result.begin(), result.end());
      }
    }
    EXPECT_EQ(LargestDifference(results[0], results[1]), 0);
  };
  check(NoisyScene<Image2>({ { 181, 223 } }, 10), Image2::SizeType{ { 4, 3 } });
  check(NoisyScene<Image3>({ { 17, 37, 55 } }, 10), Image3::SizeType{ { 2, 3, 3 } });
}

TEST(Threads, ASmallImageLeavesThePlatformThreaderItsMaximum)
{
  const auto threader = itk::PlatformMultiThreader::New();
  threader->SetMaximumNumberOfThreads(8);
  itk::tnc::detail::MultiThreaderExecutor(*threader, 8).Execute(2, [](unsigned int) {});
  EXPECT_EQ(itk::tnc::detail::MultiThreaderExecutor(*threader, 8).Workers(), 8U);
}
} // namespace
