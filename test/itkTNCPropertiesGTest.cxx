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
// What must hold for any size, spacing, type and parameters, on seeded random draws.
#include "itkTNCTestSupport.h"

namespace
{
using namespace tnctest;

TNC_BOTH_FILTERS(Properties);

TEST_P(Properties, MissingPixelsStayAndTheRestStayInRangeAndKeepTheirMean)
{
  const auto check = [](auto zero, unsigned int seed) {
    using ImageType = itk::Image<decltype(zero), 3>;
    constexpr bool isReal = std::is_floating_point_v<decltype(zero)>;
    SCOPED_TRACE("seed " + std::to_string(seed));
    std::mt19937 engine(seed);
    const auto   pick = [&](const Values & choices) { return choices[engine() % choices.size()]; };
    const auto   side = [&] { return static_cast<itk::SizeValueType>(pick({ 1, 1, 2, 3, 5, 15, 16, 17, 23 })); };

    const double unit = isReal ? pick({ 1e-30, 1, 1e30 }) : 1;
    const double missing = isReal ? pick({ 0, 0, 0.05, 0.5 }) : 0;
    Gaussian     noise(pick({ 1, 10 }), seed);
    const auto   input = MakeImage<ImageType>({ { side(), side(), side() } }, [&](auto & index) {
      return std::uniform_real_distribution<>()(engine) < missing
                 ? NaN
                 : unit * std::clamp(Scene(index) + noise(), 0.0, 255.0);
    });
    input->SetSpacing(Values{ pick({ 1, 1, 0.5, 0.001 }), pick({ 1, 1, 1.2 }), pick({ 1, 5, 1000 }) }.data());

    const auto filter = Make(input);
    filter->SetBoundary(engine() % 2 ? Enums::Boundary::Neumann : Enums::Boundary::Periodic);
    filter->SetSlicewise(engine() % 4 == 0);
    filter->SetStrength(pick({ 0.1, 1, 1, 4 }));
    if (engine() % 2)
    {
      filter->SetAlpha(pick({ 0, 0.1, 1 }));
      filter->SetBeta(pick({ 0, 0.4, 2 }));
      filter->SetGamma(pick({ 3, 10, 100 }));
      filter->SetIntensityScale(unit * pick({ 1, 20, 255 }));
      filter->SetTolerance(1e-4);
      filter->SetMaximumNumberOfIterations(200);
    }

    const Values f = ValuesOf(input);
    const Values result = Result(filter);
    Values       before;
    Values       after;
    for (size_t i = 0; i < f.size(); ++i)
    {
      ASSERT_EQ(std::isnan(result[i]), std::isnan(f[i]));
      if (!std::isnan(f[i]))
      {
        before.push_back(f[i] / unit);
        after.push_back(result[i] / unit);
      }
    }
    if (!before.empty())
    {
      // A second-order model has no maximum principle, but overshoots little.
      const auto [low, high] = std::minmax_element(before.begin(), before.end());
      const double slack = 0.1 * (*high - *low) + 1e-4;
      EXPECT_GE(*std::min_element(after.begin(), after.end()), *low - slack);
      EXPECT_LE(*std::max_element(after.begin(), after.end()), *high + slack);
      EXPECT_NEAR(Mean(after), Mean(before), isReal ? 0.05 * slack : 0.5);
    }
  };
  for (unsigned int seed = 0; seed < 120; seed += 4)
  {
    check(0.0F, seed);
    check(0.0, seed + 1);
    check(uint8_t{}, seed + 2);
    check(int16_t{}, seed + 3);
  }
}
} // namespace
