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
// Parameters, events and the pipeline's rules.
#include "itkHeightFieldCurvatureImageFilter.h"
#include "itkTNCTestSupport.h"
#include "itkTestingMacros.h"

namespace
{
using namespace tnctest;
using Splitting = itk::TotalNormalCurvatureImageFilter<Image2>;

#define TNC_TEST_SET_GET(name, value)                                                                                  \
  filter->Set##name(value);                                                                                            \
  ITK_TEST_SET_GET_VALUE(value, filter->Get##name())

// ITK's test macros return from a function with a status.
int
ExerciseObjects()
{
  auto fast = itk::FastTotalNormalCurvatureImageFilter<Image2>::New();
  auto filter = Splitting::New();
  auto curvature = itk::HeightFieldCurvatureImageFilter<Image2>::New();
  ITK_EXERCISE_BASIC_OBJECT_METHODS(fast, FastTotalNormalCurvatureImageFilter, TotalNormalCurvatureImageFilterBase);
  ITK_EXERCISE_BASIC_OBJECT_METHODS(filter, TotalNormalCurvatureImageFilter, TotalNormalCurvatureImageFilterBase);
  ITK_EXERCISE_BASIC_OBJECT_METHODS(curvature, HeightFieldCurvatureImageFilter, ImageToImageFilter);
  TNC_TEST_SET_GET(NoiseSigma, 3.0);
  TNC_TEST_SET_GET(Strength, 1.5);
  TNC_TEST_SET_GET(Alpha, 0.2);
  TNC_TEST_SET_GET(Beta, 0.3);
  TNC_TEST_SET_GET(Gamma, 4.0);
  TNC_TEST_SET_GET(IntensityScale, 5.0);
  TNC_TEST_SET_GET(Boundary, Enums::Boundary::Periodic);
  TNC_TEST_SET_GET(Tolerance, 1e-3);
  TNC_TEST_SET_GET(MaximumNumberOfIterations, 7U);
  TNC_TEST_SET_GET(MaximumMemory, 1U << 30U);
  TNC_TEST_SET_GET(Tau, 0.03);
  TNC_TEST_SET_GET(Eta, 2.0);
  TNC_TEST_SET_GET(Initialization, Enums::Initialization::Smoothed);
  TNC_TEST_SET_GET(InitialSmoothing, 0.25);
  TNC_TEST_SET_GET(FixedPointRelaxation, 0.5);
  TNC_TEST_SET_GET(FixedPointTolerance, 1e-4);
  TNC_TEST_SET_GET(MaximumNumberOfFixedPointIterations, 3U);
  TNC_TEST_SET_GET(HessianTolerance, 1e-2);
  TNC_TEST_SET_GET(MaximumNumberOfHessianIterations, 4U);
  ITK_TEST_SET_GET_BOOLEAN(filter, UseImageSpacing, false);
  ITK_TEST_SET_GET_BOOLEAN(filter, Slicewise, true);
  ITK_TEST_SET_GET_BOOLEAN(filter, ComputeEnergy, true);
  ITK_TEST_SET_GET_BOOLEAN(filter, UseAcceleration, false);
  ITK_TEST_SET_GET_BOOLEAN(curvature, UseImageSpacing, false);
  return EXIT_SUCCESS;
}

TEST(Objects, PassITKsBasicAndSetGetChecks)
{
  ::testing::internal::CaptureStdout();
  EXPECT_EQ(ExerciseObjects(), EXIT_SUCCESS);
  TNC_EXPECT_HAS(::testing::internal::GetCapturedStdout(), "Alpha: (not set)");
}

TEST(Parameters, InvalidOnesAreNamedWithTheirRange)
{
  const auto input = NoisyScene<Image2>({ { 64, 64 } }, 5);
  const auto failure = [&](auto setter, auto value) {
    auto filter = Splitting::New();
    filter->SetInput(input);
    (filter.GetPointer()->*setter)(value);
    return FailureOf(filter);
  };
  TNC_EXPECT_HAS(failure(&Splitting::SetAlpha, -1), "Alpha must be between 0 and 1e+06, but is -1");
  TNC_EXPECT_HAS(failure(&Splitting::SetBeta, NaN), "Beta must be between");
  TNC_EXPECT_HAS(failure(&Splitting::SetGamma, 0), "Gamma must be between 1e-06");
  TNC_EXPECT_HAS(failure(&Splitting::SetIntensityScale, 0), "IntensityScale must be a finite number greater than 0");
  TNC_EXPECT_HAS(failure(&Splitting::SetNoiseSigma, HUGE_VAL), "NoiseSigma must be a finite number of at least 0");
  TNC_EXPECT_HAS(failure(&Splitting::SetStrength, -1), "Strength must be between 0 and 100");
  TNC_EXPECT_HAS(failure(&Splitting::SetTolerance, -1), "Tolerance must be");
  TNC_EXPECT_HAS(failure(&Splitting::SetMaximumNumberOfIterations, 0), "MaximumNumberOfIterations must be at least 1");
  TNC_EXPECT_HAS(failure(&Splitting::SetMaximumMemory, 100), "MaximumMemory must be at least");
  TNC_EXPECT_HAS(failure(&Splitting::SetTau, 0), "Tau must be between");
  TNC_EXPECT_HAS(failure(&Splitting::SetEta, 0), "Eta must be between");
  TNC_EXPECT_HAS(failure(&Splitting::SetFixedPointRelaxation, 1.5), "FixedPointRelaxation must be between 0.001 and 1");
  TNC_EXPECT_HAS(failure(&Splitting::SetMaximumNumberOfHessianIterations, 0), "HessianIterations must be at least 1");
}

TNC_BOTH_FILTERS(Pipeline);

TEST_P(Pipeline, OneWeightLeavesAutomaticModeUntilItIsUnset)
{
  const auto   input = NoisyScene<Image2>({ { 48, 48 } }, 5);
  const auto   filter = Make(input);
  const Values automatic = Result(filter);
  EXPECT_TRUE(filter->GetAutomaticWeights());

  filter->SetBeta(0.3);
  filter->Update();
  const Values f = ValuesOf(input);
  EXPECT_FALSE(filter->GetAutomaticWeights());
  EXPECT_EQ(filter->GetAlphaUsed(), 0.1);
  EXPECT_EQ(filter->GetBetaUsed(), 0.3);
  EXPECT_EQ(filter->GetGammaUsed(), 10);
  EXPECT_EQ(filter->GetIntensityScaleUsed(),
            *std::max_element(f.begin(), f.end()) - *std::min_element(f.begin(), f.end()));

  filter->UnsetBeta();
  EXPECT_EQ(Result(filter), automatic);
  EXPECT_THROW(filter->GetAlphaUsed(1), itk::ExceptionObject);
}

TEST_P(Pipeline, EventsComeInOrderWithRisingProgress)
{
  const auto  filter = Make(NoisyScene<Image2>({ { 48, 48 } }, 5));
  std::string events;
  Values      progress;
  Values      energies;
  filter->AddObserver(itk::StartEvent(), [&](auto &) { events += 'S'; });
  filter->AddObserver(itk::EndEvent(), [&](auto &) { events += 'E'; });
  filter->AddObserver(itk::ProgressEvent(), [&](auto &) { progress.push_back(filter->GetProgress()); });
  filter->AddObserver(itk::IterationEvent(), [&](auto &) {
    events += 'i';
    energies.push_back(filter->GetEnergy());
    EXPECT_EQ(filter->GetElapsedIterations(), energies.size());
  });
  filter->SetAlpha(0.1);
  filter->Update();
  EXPECT_EQ(events, 'S' + std::string(filter->GetElapsedIterations(), 'i') + 'E');
  EXPECT_TRUE(std::is_sorted(progress.begin(), progress.end()));
  EXPECT_EQ(progress.back(), 1);
  EXPECT_LT(energies.back(), energies.front());
  EXPECT_THROW(filter->GetEnergy(), itk::ExceptionObject);
}

TEST_P(Pipeline, RunsAgainAfterAnAbortOrAnException)
{
  const auto   input = NoisyScene<Image2>({ { 48, 48 } }, 5);
  const Values expected = Result(Make(input));
  const auto   filter = Make(input);
  const auto   observer = filter->AddObserver(
    itk::IterationEvent(), [&](auto &) { filter->SetAbortGenerateData(filter->GetElapsedIterations() == 2); });
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
  EXPECT_EQ(filter->GetElapsedIterations(), 2U);
  EXPECT_FALSE(filter->GetConverged());
  filter->RemoveObserver(observer);
  EXPECT_EQ(Result(filter), expected);

  filter->SetStrength(-1);
  EXPECT_THROW(filter->Update(), itk::ExceptionObject);
  filter->SetStrength(1);
  EXPECT_EQ(Result(filter), expected);
}

TEST_P(Pipeline, ExecutesAgainOnlyAfterAChangeAndLeavesItsInputAlone)
{
  const auto   input = NoisyScene<Image2>({ { 48, 48 } }, 5);
  const Values original = ValuesOf(input);
  const auto   filter = Make(input);
  int          runs = 0;
  filter->AddObserver(itk::StartEvent(), [&](auto &) { ++runs; });
  filter->Update();
  filter->SetStrength(1);
  filter->UnsetAlpha();
  filter->Update();
  EXPECT_EQ(runs, 1);
  filter->SetStrength(2);
  filter->Update();
  EXPECT_EQ(runs, 2);
  EXPECT_EQ(ValuesOf(input), original);

  const double sigma = filter->GetNoiseSigmaUsed();
  std::transform(original.begin(), original.end(), input->GetBufferPointer(), [](double v) { return 2 * v; });
  input->Modified();
  filter->Update();
  EXPECT_EQ(runs, 3);
  EXPECT_DOUBLE_EQ(filter->GetNoiseSigmaUsed(), 2 * sigma);
}
} // namespace
