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
// What the solvers converge to, against the plain reference.
#include "core/itkTNCReference.h"
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

constexpr double Scale = 255;

template <typename TImage>
struct Problem
{
  Problem(const typename TImage::SizeType & size, const Values & step, bool isPeriodic)
    : image(MakeImage<TImage>(
        size,
        [noise = Gaussian(20)](auto & index) mutable { return 10 * index[0] + 100 * (index[1] > index[0]) + noise(); }))
    , lattice({ size.begin(), size.end() }, step, isPeriodic)
    , periodic(isPeriodic)
  {
    image->SetSpacing(step.data());
    f = Scaled(ValuesOf(image));
  }

  static Values
  Scaled(Values values)
  {
    std::transform(values.begin(), values.end(), values.begin(), [](double v) { return v / Scale; });
    return values;
  }

  template <typename TFilter>
  typename TFilter::Pointer
  Make(const reference::Weights & weights) const
  {
    auto filter = TFilter::New();
    filter->SetInput(image);
    filter->SetAlpha(weights.alpha);
    filter->SetBeta(weights.beta);
    filter->SetGamma(weights.gamma);
    filter->SetIntensityScale(Scale);
    filter->SetBoundary(periodic ? Enums::Boundary::Periodic : Enums::Boundary::Neumann);
    filter->ComputeEnergyOn();
    return filter;
  }

  template <typename TPrecision = float>
  auto
  Splitting(const reference::Weights & weights) const
  {
    auto filter = this->Make<itk::TotalNormalCurvatureImageFilter<TImage, TImage, TPrecision>>(weights);
    filter->SetTau(weights.tau);
    filter->SetEta(weights.eta);
    return filter;
  }

  auto
  Fast(const reference::Weights & weights) const
  {
    return this->Make<itk::FastTotalNormalCurvatureImageFilter<TImage>>(weights);
  }

  typename TImage::Pointer image;
  reference::Lattice       lattice;
  bool                     periodic;
  Values                   f;
};

template <typename TCheck>
void
ForEachProblem(const TCheck & check)
{
  for (const bool periodic : { false, true })
  {
    SCOPED_TRACE(periodic ? "periodic" : "Neumann");
    check(Problem<Image2>({ { 23, 17 } }, { 1, periodic ? 1.4 : 1 }, periodic));
    check(Problem<Image3>({ { 7, 6, 5 } }, { 1, 1, periodic ? 1 : 2.0 }, periodic));
  }
}

TEST(SteadyState, MatchesTheReferenceWithAndWithoutAcceleration)
{
  ForEachProblem([](const auto & problem) {
    const reference::Weights weights{ 0.1, 0.4, 10, 0.02 };
    const Values             expected = reference::SplittingLoop(problem.lattice, weights, problem.f, problem.f, 700);
    const auto               accelerated = problem.Splitting(weights);
    const auto               plain = problem.template Splitting<double>(weights);
    plain->UseAccelerationOff();
    EXPECT_LT(RootMeanSquare(problem.Scaled(Result(accelerated)), expected), 5e-4);
    EXPECT_LT(RootMeanSquare(problem.Scaled(Result(plain)), expected), 5e-4);
    EXPECT_TRUE(accelerated->GetConverged() && plain->GetConverged());
    EXPECT_LT(2 * accelerated->GetElapsedIterations(), plain->GetElapsedIterations());
  });
}

TEST(SteadyState, PlainLoopTakesTheReferencesStepsFromEitherStart)
{
  ForEachProblem([](const auto & problem) {
    const reference::Weights weights{ 0.6, 0.3, 4, 0.05, 1.5 };
    for (const bool smoothed : { false, true })
    {
      const auto filter = problem.template Splitting<double>(weights);
      filter->UseAccelerationOff();
      filter->SetInitialization(smoothed ? Enums::Initialization::Smoothed : Enums::Initialization::Direct);
      filter->SetInitialSmoothing(0.7);
      filter->SetMaximumNumberOfIterations(3);
      filter->SetMaximumNumberOfHessianIterations(500);
      filter->SetHessianTolerance(1e-9);
      filter->SetFixedPointTolerance(1e-9);
      const Values start = smoothed ? reference::Smooth(problem.lattice, 0.7, problem.f) : problem.f;
      const Values expected = reference::SplittingLoop(problem.lattice, weights, problem.f, start, 3);
      EXPECT_LT(LargestDifference(problem.Scaled(Result(filter)), expected), 1e-5);
      EXPECT_FALSE(filter->GetConverged());
    }
  });
}

TEST(SteadyState, WithoutCurvatureBothSolversApproachTotalVariation)
{
  ForEachProblem([](const auto & problem) {
    const Values expected = reference::TotalVariation(problem.lattice, 0.04, problem.f);
    Values       errors;
    for (const double tau : { 0.02, 0.002, 0.0002 })
    {
      const auto filter = problem.template Splitting<double>({ 0, 0.4, 10, tau });
      filter->SetTolerance(1e-9);
      filter->SetMaximumNumberOfIterations(20000);
      errors.push_back(RootMeanSquare(problem.Scaled(Result(filter)), expected));
    }
    EXPECT_LT(errors[1], errors[0] / 3);
    EXPECT_LT(errors[2], errors[1] / 3);
    EXPECT_LT(errors[2], 5e-4);
    EXPECT_LT(RootMeanSquare(problem.Scaled(Result(problem.Fast({ 0, 0.4, 10, 0 }))), expected), 2e-4);
  });
}

TEST(SteadyState, EnergyTermsMatchTheReferenceAndTheFastSolversIsLower)
{
  ForEachProblem([](const auto & problem) {
    const reference::Weights weights{ 0.1, 0.4, 10, 0.01 };
    const auto               energyOf = [&](const auto & filter) {
      const auto terms = reference::Energy(problem.lattice, weights, problem.f, problem.Scaled(Result(filter)));
      EXPECT_NEAR(filter->GetCurvatureEnergy(), terms[0], 1e-4 * terms[0]);
      EXPECT_NEAR(filter->GetTotalVariationEnergy(), terms[1], 1e-4 * terms[1]);
      EXPECT_NEAR(filter->GetFidelityEnergy(), terms[2], 1e-4 * terms[2]);
      EXPECT_NEAR(filter->GetEnergy(), terms[0] + terms[1] + terms[2], 1e-4 * filter->GetEnergy());
      return filter->GetEnergy();
    };
    EXPECT_LE(energyOf(problem.Fast(weights)), energyOf(problem.Splitting(weights)));
  });
}

TNC_BOTH_FILTERS(Convergence);

TEST_P(Convergence, MeanIsPreserved)
{
  const auto input = NoisyScene<Image3>({ { 45, 37, 11 } }, 10);
  for (const auto boundary : { Enums::Boundary::Neumann, Enums::Boundary::Periodic })
  {
    const auto filter = Make(input);
    filter->SetBoundary(boundary);
    EXPECT_NEAR(Mean(Result(filter)), Mean(ValuesOf(input)), 1e-3);
    filter->SetAlpha(0.1);
    EXPECT_NEAR(Mean(Result(filter)), Mean(ValuesOf(input)), 1e-4);
  }
}

TEST_P(Convergence, AutomaticValuesAreThoseOfTheReportedEnergy)
{
  const auto input = NoisyScene<Image2>({ { 64, 50 } }, 10);
  const auto filter = Make(input);
  filter->ComputeEnergyOn();
  std::array images{ ValuesOf(input), Result(filter) };
  for (Values & image : images)
  {
    std::transform(
      image.begin(), image.end(), image.begin(), [&](double v) { return v / filter->GetIntensityScaleUsed(); });
  }
  const reference::Weights weights{ filter->GetAlphaUsed(), filter->GetBetaUsed(), filter->GetGammaUsed(), 0 };
  const auto               terms = reference::Energy({ { 64, 50 }, { 1, 1 }, false }, weights, images[0], images[1]);
  EXPECT_NEAR(filter->GetEnergy(), terms[0] + terms[1] + terms[2], 1e-4 * filter->GetEnergy());
}

TEST_P(Convergence, ToleranceIsReachedOnSmallIntensityScales)
{
  const auto filter = Make(NoisyScene<Image2>({ { 64, 64 } }, 50));
  filter->SetTolerance(1e-5);
  filter->Update();
  EXPECT_TRUE(filter->GetConverged());
  EXPECT_LE(filter->GetRelativeChange(), 1e-5);
}

TEST_P(Convergence, RelativeChangeIsTheStepOverTheInputsDeviation)
{
  const auto input = NoisyScene<Image2>({ { 40, 30 } }, 10);
  const auto filter = Make(input);
  filter->SetAlpha(0.1);
  filter->SetMaximumNumberOfIterations(12);
  const Values before = Result(filter);
  filter->SetMaximumNumberOfIterations(13);
  const Values after = Result(filter);
  const Values f = ValuesOf(input);
  const double expected = RootMeanSquare(before, after) / RootMeanSquare(f, Values(f.size(), Mean(f)));
  // The fast solver does not overshoot on its last step, so its twelfth iterate differs a little between the runs.
  EXPECT_NEAR(filter->GetRelativeChange(), expected, (GetParam() == Method::Fast ? 0.6 : 1e-3) * expected);
}

TEST_P(Convergence, RampBendsAlikeAtBothEnds)
{
  for (unsigned int axis = 0; axis < 3; ++axis)
  {
    const auto filter = Make(MakeImage<Image3>({ { 20, 20, 20 } }, [&](auto & index) { return index[axis]; }));
    filter->SetAlpha(0.1);
    filter->Update();
    const double first = filter->GetOutput()->GetPixel({ { 0, 0, 0 } });
    const double last = filter->GetOutput()->GetPixel({ { 19, 19, 19 } });
    EXPECT_GT(first, 0.5);
    EXPECT_NEAR(first, 19 - last, 0.01 * first);
  }
}
} // namespace
