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
// The core from end to end without ITK, which is all that other processors and systems can be tested on here.
#include "detail/itkTNCRun.h"
#include "itkTNCReference.h"
#include "noise/itkTNCChoice.h"

#include <gtest/gtest.h>

#include <cmath>
#include <future>
#include <random>

namespace
{
using namespace itk::tnc::detail;
using reference::Values;

class Threads : public Executor
{
public:
  explicit Threads(unsigned int count)
    : m_Count(count)
  {}

  unsigned int
  Workers() const override
  {
    return m_Count;
  }

  void
  Execute(unsigned int workers, const std::function<void(unsigned int)> & work) override
  {
    std::vector<std::future<void>> others;
    for (unsigned int worker = 1; worker < workers; ++worker)
    {
      others.push_back(std::async(std::launch::async, work, worker));
    }
    work(0);
  }

private:
  unsigned int m_Count;
};

struct Filtered
{
  Values values;
  double sigma;
  Offset tiles;
};

Filtered
Filter(const Settings & settings, const Layout & layout, const Values & input, unsigned int workers = 1)
{
  Values       output(input.size());
  MemorySource source({ View::Contiguous(input.data(), Scalar::Double, layout.Whole()), {} });
  MemorySink   sink(View::Contiguous(output.data(), Scalar::Double, layout.Whole()));
  Threads      threads(workers);
  const auto   models = ChooseModels(settings, layout, source, layout.Whole().Pixels(), threads);
  Run          run(settings, layout, models, layout.Whole(), source, sink, threads);
  run.Complete([] {});
  return { output, models.front().noiseSigma, run.Overall().tiles };
}

/** A wave with a step. The noise is the same with every standard library. */
Values
Scene(const Layout & layout, double sigma)
{
  std::mt19937 engine(1);
  Values       values;
  for (Offset i = 0; i < layout.Whole().Pixels(); ++i)
  {
    const Offset x = i % layout.size[0];
    const Offset y = i / layout.size[0] % layout.size[1];
    const double radius = std::sqrt(-2 * std::log((engine() + 0.5) * 0x1p-32));
    const double noise = radius * std::cos(6.283185307179586 * 0x1p-32 * engine());
    values.push_back(0.1 * std::sin(0.1 * static_cast<double>(x)) + 0.5 * (y > x) + sigma * noise);
  }
  return values;
}

double
Distance(const Values & a, const Values & b)
{
  double sum = 0;
  for (size_t i = 0; i < a.size(); ++i)
  {
    sum += (a[i] - b[i]) * (a[i] - b[i]);
  }
  return std::sqrt(sum / static_cast<double>(a.size()));
}

TEST(Core, BothSolversReachTheReferencesSteadyStates)
{
  for (const std::vector<size_t> & size : { std::vector<size_t>{ 19, 13 }, { 7, 6, 5 } })
  {
    Layout layout;
    std::copy(size.begin(), size.end(), layout.size.begin());
    const reference::Lattice lattice(size, Values(size.size(), 1), false);
    const Values             f = Scene(layout, 0.08);
    const Values             bent = reference::SplittingLoop(lattice, { 0.1, 0.4, 10, 0.02 }, f, f, 700);
    const Values             flat = reference::TotalVariation(lattice, 0.04, f);
    for (const bool doublePrecision : { false, true })
    {
      Settings settings;
      settings.doublePrecision = doublePrecision;
      settings.IntensityScale = 1;
      settings.Alpha = 0;
      EXPECT_LT(Distance(Filter(settings, layout, f).values, flat), 5e-4);
      settings.method = Method::Splitting;
      settings.Alpha = 0.1;
      settings.Tau = 0.02;
      EXPECT_LT(Distance(Filter(settings, layout, f).values, bent), 5e-4);
    }
  }
}

TEST(Core, AutomaticModeIsTheSameOnThreadsAndInTiles)
{
  for (const Index & size : { Index{ 301, 290, 1, 1 }, { 50, 45, 90, 1 } })
  {
    const Layout   layout{ size };
    const Values   input = Scene(layout, 0.05);
    Settings       settings;
    const Filtered whole = Filter(settings, layout, input);
    EXPECT_NEAR(whole.sigma, 0.05, 0.002);
    EXPECT_LT(Distance(whole.values, Scene(layout, 0)), 0.05 / 3);
    EXPECT_EQ(Filter(settings, layout, input, 3).values, whole.values);

    settings.MaximumMemory = 24 * input.size();
    const Filtered tiled = Filter(settings, layout, input);
    EXPECT_GT(tiled.tiles, 1);
    EXPECT_LT(Distance(tiled.values, whole.values), 0.002 * 0.05);
  }
}

TEST(Core, MissingPixelsStayMissingAndDoNotSpread)
{
  const Layout layout{ { 67, 60, 1, 1 } };
  Values       input = Scene(layout, 0.05);
  input[500] = std::nan("");
  const Values output = Filter({}, layout, input).values;
  EXPECT_TRUE(std::isnan(output[500]));
  EXPECT_EQ(std::count_if(output.begin(), output.end(), [](double value) { return !std::isfinite(value); }), 1);
}
} // namespace
