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
#include "itkTNCTestSupport.h"
#include "itkTotalNormalCurvatureDeconvolutionImageFilter.h"

namespace
{
using namespace tnctest;
using Index2 = Image2::IndexType;
using Function = std::function<double(const Index2 &)>;

constexpr Image2::SizeType Size{ { 101, 90 } };

/** A plain convolution of a scene that goes on beyond the faces. */
template <typename TImage>
typename TImage::Pointer
Blurred(const typename TImage::SizeType &                                 size,
        const std::function<double(const typename TImage::IndexType &)> & scene,
        const itk::SmartPointer<TImage> &                                 kernel,
        double                                                            sigma)
{
  const Values weights = ValuesOf(kernel);
  Gaussian     noise(sigma);
  return MakeImage<TImage>(size, [&](const auto & index) {
    double sum = 0;
    for (size_t i = 0; i < weights.size(); ++i)
    {
      auto at = kernel->ComputeIndex(i);
      for (unsigned int axis = 0; axis < TImage::ImageDimension; ++axis)
      {
        at[axis] =
          index[axis] - at[axis] + static_cast<itk::IndexValueType>(kernel->GetBufferedRegion().GetSize(axis) / 2);
      }
      sum += weights[i] * scene(at);
    }
    return sum / (Mean(weights) * static_cast<double>(weights.size())) + noise();
  });
}

template <typename TIndex>
double
WideScene(TIndex index)
{
  std::for_each(index.begin(), index.end(), [](auto & i) { i += 45; });
  return Scene(index) + 0.8 * index[0];
}

Image2::Pointer
Bell()
{
  return MakeImage<Image2>({ { 11, 11 } },
                           [](auto & i) { return std::exp(-(std::pow(i[0] - 5, 2) + std::pow(i[1] - 5, 2)) / 4); });
}

/** Of even size, and with its weight away from its centre. */
Image2::Pointer
Comet()
{
  return MakeImage<Image2>({ { 8, 4 } }, [](auto & i) { return (1.0 + i[0]) * (i[1] == i[0] / 3); });
}

/** Zero in a rim of this width. */
Values
Within(itk::SizeValueType rim, const Image2::SizeType & size, Values values)
{
  for (size_t i = 0; i < values.size(); ++i)
  {
    const size_t x = i % size[0];
    const size_t y = i / size[0];
    values[i] = std::min({ x, y, size[0] - 1 - x, size[1] - 1 - y }) < rim ? 0 : values[i];
  }
  return values;
}

template <typename TImage>
auto
Deblurrer(const itk::SmartPointer<TImage> & input, const itk::SmartPointer<TImage> & kernel)
{
  auto filter = itk::TotalNormalCurvatureDeconvolutionImageFilter<TImage>::New();
  filter->SetInput(input);
  filter->SetKernelImage(kernel);
  filter->NormalizeOn();
  return filter;
}

TEST(Deconvolution, RestoresUpToTheFacesWithAnyKernel)
{
  const Values clean = ValuesOf(MakeImage<Image2>(Size, WideScene<Index2>));
  for (const auto & kernel : { Bell(), Comet() })
  {
    for (const double sigma : { 0.0, 1.0 })
    {
      const auto   input = Blurred<Image2>(Size, WideScene<Index2>, kernel, sigma);
      const Values result = Result(Deblurrer(input, kernel));
      EXPECT_LT(RootMeanSquare(result, clean), 0.55 * RootMeanSquare(ValuesOf(input), clean)) << sigma;

      // Opposite faces differ by 100 and more, and nothing else could ring. The last pixels' sources are partly unseen.
      const Function ramp = [](auto & index) { return index[0] + 2.0 * index[1]; };
      const Values   straight = Result(Deblurrer(Blurred<Image2>(Size, ramp, kernel, sigma), kernel));
      const Values   expected = ValuesOf(MakeImage<Image2>(Size, ramp));
      EXPECT_LT(LargestDifference(straight, expected), 8) << sigma;
      const auto error = [&](size_t rim) {
        return LargestDifference(Within(rim, Size, straight), Within(rim, Size, expected));
      };
      EXPECT_LT(error(5), 1 + error(20)) << "beyond the noise that is left in the middle, at sigma " << sigma;
    }
  }
}

TEST(Deconvolution, RestoresAVolume)
{
  const Image3::SizeType size{ { 40, 37, 22 } };
  const auto             kernel =
    MakeImage<Image3>({ { 3, 4, 7 } }, [](auto & i) { return (1.0 + i[1]) * std::exp(-std::pow(i[2] - 3, 2) / 4); });
  const auto   input = Blurred<Image3>(size, WideScene<Image3::IndexType>, kernel, 1);
  const Values clean = ValuesOf(MakeImage<Image3>(size, WideScene<Image3::IndexType>));
  EXPECT_LT(RootMeanSquare(Result(Deblurrer(input, kernel)), clean), 0.6 * RootMeanSquare(ValuesOf(input), clean));
}

TEST(Deconvolution, APointKernelTendsToTheDenoisersResult)
{
  const auto input = NoisyScene<Image2>({ { 45, 38 } }, 10);
  const auto deblurrer =
    Deblurrer(input, MakeImage<Image2>({ { 2, 3 } }, [](auto & i) { return i[0] == 1 && i[1] == 1; }));
  const auto denoiser = itk::FastTotalNormalCurvatureImageFilter<Image2>::New();
  denoiser->SetInput(input);
  for (Filter<Image2> * const filter : std::array<Filter<Image2> *, 2>{ deblurrer, denoiser })
  {
    filter->SetAlpha(0.1);
    filter->SetBoundary(Enums::Boundary::Periodic);
    filter->SetTolerance(1e-6);
    filter->ComputeEnergyOn();
  }
  EXPECT_LT(LargestDifference(Result(deblurrer), Result(denoiser)), 0.05);
  EXPECT_NEAR(deblurrer->GetEnergy(), denoiser->GetEnergy(), 1e-3 * denoiser->GetEnergy());
}

TEST(Deconvolution, WithoutWeightsItInvertsAPeriodicBlurOfAnySum)
{
  const Image2::SizeType size{ { 23, 14 } };
  const auto             sharp = NoisyScene<Image2>(size, 20);
  const auto kernel = MakeImage<Image2>({ { 2, 3 } }, [](auto & i) { return i[0] == 0 && i[1] == 2 ? 3 : 0.2; });
  const auto wrapped = [&](auto & i) { return 4 * sharp->GetPixel({ { (i[0] + 23) % 23, (i[1] + 14) % 14 } }); };
  const auto filter = Deblurrer(Blurred<Image2>(size, wrapped, kernel, 0), kernel);
  filter->NormalizeOff();
  filter->SetBoundary(Enums::Boundary::Periodic);
  filter->SetAlpha(0);
  filter->SetBeta(0);
  EXPECT_LT(LargestDifference(Result(filter), ValuesOf(sharp)), 0.01);
  EXPECT_TRUE(filter->GetConverged());
}

TEST(Deconvolution, AConstantAreaIsDividedByTheKernelsSumToo)
{
  Gaussian   noise(1);
  const auto filter =
    Deblurrer(MakeImage<Image2>(Size, [&](auto & i) { return 80 + (i[0] < 50 ? 0 : noise()); }), Comet());
  filter->NormalizeOff();
  EXPECT_LT(LargestDifference(Result(filter), Values(Size[0] * Size[1], 80 / 36.0)), 0.1);
}

TEST(Deconvolution, CommutesWithScaleAndOffsetAndFollowsStrength)
{
  const auto   input = Blurred<Image2>(Size, WideScene<Index2>, Bell(), 3);
  const auto   plain = Deblurrer(input, Bell());
  const Values expected = Result(plain);
  Values       result =
    Result(Deblurrer(MakeImage<Image2>(Size, [&](auto & i) { return 500 - 2.0 * input->GetPixel(i); }), Bell()));
  std::for_each(result.begin(), result.end(), [](double & value) { value = (500 - value) / 2; });
  EXPECT_LT(LargestDifference(result, expected), 0.02 * 3);

  const double alpha = plain->GetAlphaUsed();
  plain->SetStrength(2);
  EXPECT_GT(RootMeanSquare(Result(plain), expected), 0.1);
  EXPECT_DOUBLE_EQ(plain->GetAlphaUsed(), 2 * alpha);
}

TEST(Deconvolution, NonNegativeDoesBetterThanClipping)
{
  const Function beads = [](auto & i) { return (i[0] + 99) % 17 == 8 && (i[1] + 99) % 13 == 6 ? 2000 : 0; };
  const Values   clean = ValuesOf(MakeImage<Image2>(Size, beads));
  const auto     filter = Deblurrer(Blurred<Image2>(Size, beads, Bell(), 2), Bell());
  Values         clipped = Result(filter);
  EXPECT_LT(*std::min_element(clipped.begin(), clipped.end()), -1);
  std::for_each(clipped.begin(), clipped.end(), [](double & value) { value = std::max(value, 0.0); });
  filter->NonNegativeOn();
  const Values result = Result(filter);
  EXPECT_GE(*std::min_element(result.begin(), result.end()), 0);
  EXPECT_LT(RootMeanSquare(result, clean), RootMeanSquare(clipped, clean));
}

TEST(Deconvolution, MissingPixelsStayAndDoNotRing)
{
  const auto input = Blurred<Image2>(Size, WideScene<Index2>, Bell(), 1);
  const auto isHole = [](auto & i) { return std::hypot(i[0] - 20, i[1] - 22) < 4 || (i[0] == 70 && i[1] % 5 == 0); };
  const auto filter =
    Deblurrer(MakeImage<Image2>(Size, [&](auto & i) { return isHole(i) ? NaN : input->GetPixel(i); }), Bell());
  const auto whole = Deblurrer(input, Bell());
  whole->Update();
  const auto expected =
    MakeImage<Image2>(Size, [&](auto & i) { return isHole(i) ? NaN : whole->GetOutput()->GetPixel(i); });
  EXPECT_LT(LargestDifference(Result(filter), ValuesOf(expected)), 15);
  filter->FillMissingOn();
  EXPECT_LT(RootMeanSquare(Result(filter), Result(whole)), 1.5);
}

TEST(Deconvolution, StreamsMatchTheWholeAndANewKernelCounts)
{
  const Image2::SizeType size{ { 60, 400 } };
  const auto             source = OnRequest(Blurred<Image2>(size, WideScene<Index2>, Bell(), 3));
  const auto             kernel = OnRequest(Bell());
  const auto             filter = Deblurrer<Image2>(source->GetOutput(), kernel->GetOutput());
  for (const auto boundary : { Enums::Boundary::Periodic, Enums::Boundary::Neumann })
  {
    filter->SetBoundary(boundary);
    filter->UpdateLargestPossibleRegion();
    const Values whole = ValuesOf(filter->GetOutput());
    const Values streamed = Streamed<Image2>(filter, 3);
    EXPECT_LT(LargestDifference(Within(12, size, streamed), Within(12, size, whole)), 0.02 * 3) << "at the seams";
    EXPECT_LT(LargestDifference(streamed, whole), 0.3 * 3) << "at the faces, whose margins differ";
  }
  const double alpha = filter->GetAlphaUsed();
  kernel->SetInput(MakeImage<Image2>({ { 11, 11 } }, [](auto & i) { return i[0] == 5 && std::abs(i[1] - 5) < 2; }));
  filter->Update();
  EXPECT_NE(filter->GetAlphaUsed(), alpha);
}

TEST(Deconvolution, ProgressRisesAndAnAbortEndsIt)
{
  const auto filter = Deblurrer(NoisyScene<Image2>(Size, 3), Bell());
  Values     progress;
  filter->AddObserver(itk::ProgressEvent(), [&](auto &) { progress.push_back(filter->GetProgress()); });
  filter->Update();
  EXPECT_TRUE(std::is_sorted(progress.begin(), progress.end()));
  EXPECT_GT(progress.size(), 10U);
  filter->AddObserver(itk::IterationEvent(), [&](auto &) { filter->AbortGenerateDataOn(); });
  filter->Modified();
  EXPECT_THROW(filter->Update(), itk::ProcessAborted);
}

TEST(Deconvolution, RefusesWhatItWouldMisuse)
{
  const auto input = NoisyScene<Image2>({ { 30, 30 } }, 3);
  const auto failure = [&](const Function & value) {
    return FailureOf(Deblurrer(input, MakeImage<Image2>({ { 3, 3 } }, value)));
  };
  TNC_EXPECT_HAS(failure([](auto &) { return 0; }), "KernelImage sums to zero");
  TNC_EXPECT_HAS(failure([](auto & i) { return 0.1 * i[0] - 0.1; }), "KernelImage sums to zero");
  TNC_EXPECT_HAS(failure([](auto & i) { return i[0] > 0 ? 1 : NaN; }), "not finite");
  TNC_EXPECT_HAS(FailureOf(Deblurrer(input, Image2::New())), "KernelImage is empty");
  TNC_EXPECT_HAS(FailureOf(Deblurrer<Image2>(input, nullptr)), "KernelImage is required");

  const auto kernel = Bell();
  const auto filter = Deblurrer(input, kernel);
  kernel->SetOrigin(itk::Point<double, 2>(-7.0));
  kernel->SetSpacing(0.5);
  TNC_EXPECT_HAS(FailureOf(filter), "spacing of 0.5 along x, but the image has 1");
  filter->UseImageSpacingOff();
  EXPECT_EQ(FailureOf(filter), "no exception");
  filter->RefineOn();
  TNC_EXPECT_HAS(FailureOf(filter), "Refine is for denoising");

  const auto slices =
    Deblurrer(NoisyScene<Image3>({ { 20, 20, 4 } }, 3), MakeImage<Image3>({ { 3, 3, 3 } }, [](auto &) { return 1; }));
  slices->SlicewiseOn();
  TNC_EXPECT_HAS(FailureOf(slices), "slice by slice");
}
} // namespace
