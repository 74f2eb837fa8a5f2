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
// Prints, for one thread and a grid of the given size, the seconds that these take: an iteration of the fast solver,
// one of the splitting loop, a bare pair of real FFTW transforms of the whole grid, and a copy of it.
#include "MedianTime.h"
#include "detail/itkTNCRun.h"

#include <fftw3.h>

#include <cstring>
#include <iostream>
#include <random>

using namespace itk::tnc::detail;

int
main(int argc, char ** argv)
try
{
  if (argc != 4)
  {
    throw std::invalid_argument("Usage: tnc-time-iteration X Y Z");
  }
  const Layout                    layout{ { std::stol(argv[1]), std::stol(argv[2]), std::stol(argv[3]), 1 } };
  std::vector<float>              input(layout.Whole().Pixels());
  std::vector<float>              output(input.size());
  std::mt19937                    engine(1);
  std::normal_distribution<float> normal;
  std::generate(input.begin(), input.end(), [&] { return normal(engine); });

  for (const Method method : { Method::Fast, Method::Splitting })
  {
    Settings settings;
    settings.method = method;
    settings.MaximumNumberOfIterations = 4;
    MemorySource source({ View::Contiguous(input.data(), Scalar::Float, layout.Whole()), {} });
    MemorySink   sink(View::Contiguous(output.data(), Scalar::Float, layout.Whole()));
    Executor     executor;
    Run          run(settings,
            layout,
            ChooseModels(settings, layout, source, layout.Whole().Pixels(), executor),
            layout.Whole(),
            source,
            sink,
            executor);
    std::vector<std::chrono::steady_clock::time_point> times;
    run.Complete([] {}, [&] { times.push_back(std::chrono::steady_clock::now()); });
    std::cout << std::chrono::duration<double>(times[3] - times[0]).count() / 3 << ' ';
  }

  const std::array<int, 3> size{ std::stoi(argv[3]), std::stoi(argv[2]), std::stoi(argv[1]) };
  fftwf_complex * const    spectrum = fftwf_alloc_complex(input.size());
  fftwf_plan               forward = fftwf_plan_dft_r2c(3, size.data(), input.data(), spectrum, FFTW_ESTIMATE);
  fftwf_plan               inverse = fftwf_plan_dft_c2r(3, size.data(), spectrum, output.data(), FFTW_ESTIMATE);
  std::cout << MedianTime(5, [&] {
    fftwf_execute(forward);
    fftwf_execute(inverse);
  }) << ' ';
  std::cout << MedianTime(5, [&] { std::memcpy(output.data(), input.data(), input.size() * sizeof(float)); })
            << std::endl;
  fftwf_destroy_plan(forward);
  fftwf_destroy_plan(inverse);
  fftwf_free(spectrum);
  return EXIT_SUCCESS;
}
catch (const std::exception & error)
{
  std::cerr << error.what() << std::endl;
  return EXIT_FAILURE;
}
