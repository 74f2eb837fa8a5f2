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
#include "Job.h"

#include "Arrays.h"
#include "ThreadPool.h"
#include "noise/itkTNCChoice.h"
#include "noise/itkTNCDeblurringRule.h"

#include <chrono>

namespace py = pybind11;

namespace itk::tnc::detail
{
namespace
{
Index
IndexOf(const Shape & shape)
{
  return { shape[3], shape[2], shape[1], shape[0] };
}

MaskedView
ViewsOf(const Inputs & inputs, const Index & origin = {})
{
  const auto & [pixels, mask, noiseMap] = inputs;
  MaskedView views{ ViewOf(pixels, origin), mask ? ViewOf(*mask, origin) : View{} };
  if (noiseMap)
  {
    views.noiseMap = ViewOf(*noiseMap, origin);
    views.noiseMap.channelStride *= noiseMap->shape(4) > 1;
  }
  return views;
}
} // namespace

Layout
LayoutOf(const Shape & shape, const Spacing & spacing, bool alpha)
{
  return { IndexOf(shape), { spacing[2], spacing[1], spacing[0] }, static_cast<unsigned int>(shape[4]), alpha };
}

Job::Job(const std::string & method,
         const py::dict &    keywords,
         const Shape &       shape,
         const Spacing &     spacing,
         bool                alpha,
         const Kernel &      kernel)
  : m_Keywords(ReadKeywords(MethodNamed(method), keywords))
  , m_Layout(LayoutOf(shape, spacing, alpha))
  , m_Geometry(m_Keywords.settings, m_Layout)
{
  if (kernel)
  {
    const auto & [values, steps] = *kernel;
    m_Keywords.settings.blur =
      PointSpread::Of(ViewOf(values),
                      static_cast<unsigned int>(values.shape(4)),
                      steps ? std::optional(LayoutOf({}, *steps, false).spacing) : std::nullopt);
    ValidateBlur(m_Keywords.settings, m_Layout);
  }
}

std::array<Offset, 4>
Job::Halo() const
{
  ValidateSigmas(this->GetSettings(), m_Layout);
  const Index halo = HaloOf(this->GetSettings(), m_Layout, { MostDemandingModel(this->GetSettings(), m_Layout) });
  return { halo[3], halo[2], halo[1], halo[0] };
}

std::vector<std::vector<Survey>>
Job::SurveyBlock(const Inputs & inputs, const Shape & corner) const
{
  const MaskedView                 view = ViewsOf(inputs, IndexOf(corner));
  const py::gil_scoped_release     release;
  ThreadPool                       pool(m_Keywords.workers);
  std::vector<std::vector<Survey>> frames;
  for (Offset frame = 0; frame < m_Geometry.Frames(); ++frame)
  {
    if (const Box box = view.pixels.box.Intersect(m_Geometry.Frame(frame)); box.Pixels() > 0)
    {
      auto & surveys = frames.emplace_back(m_Layout.channels - m_Layout.lastChannelIsAlpha);
      for (unsigned int channel = 0; channel < surveys.size(); ++channel)
      {
        surveys[channel].Add(this->GetSettings(), m_Geometry, view, box, channel, Team(pool, box.Pixels()));
      }
    }
  }
  return frames;
}

std::vector<Model>
Job::ChooseForFrame(Offset frame, const std::vector<Survey> & surveys) const
{
  const py::gil_scoped_release release;
  Executor                     alone;
  return ChooseModels(this->GetSettings(), m_Layout, frame, surveys, Team(alone, 1));
}

std::vector<Model>
Job::Choose(const Inputs & inputs) const
{
  MemorySource                 source(ViewsOf(inputs));
  const py::gil_scoped_release release;
  ThreadPool                   pool(m_Keywords.workers);
  return ChooseModels(this->GetSettings(), m_Layout, source, m_Layout.Whole().Pixels(), pool);
}

std::string
Job::Notice(const std::vector<Model> & models, const py::array & output) const
{
  return NoticeOf(this->GetSettings(), m_Layout, models, ViewOf(output).type);
}

Box
Job::Place(std::vector<Model> & models, const Placement & placement) const
{
  if (!placement)
  {
    return m_Layout.Whole();
  }
  for (Model & model : models)
  {
    model.origin = IndexOf((*placement)[0]);
  }
  return { IndexOf((*placement)[1]), IndexOf((*placement)[2]) };
}

Outcome
Job::Filter(const Inputs &     inputs,
            const py::array &  output,
            std::vector<Model> models,
            const Placement &  placement,
            const py::object & progress) const
{
  using Clock = std::chrono::steady_clock;
  const Box    region = this->Place(models, placement);
  MemorySource source(ViewsOf(inputs));
  MemorySink   sink(ViewOf(output));
  Outcome      outcome;
  {
    const py::gil_scoped_release release;
    ThreadPool                   pool(m_Keywords.workers);
    Run                          run(this->GetSettings(), m_Layout, std::move(models), region, source, sink, pool);
    auto                         lastCheck = Clock::now();
    run.Complete([&] {
      // Taking the GIL from a busy interpreter costs milliseconds, more than a small image's iteration.
      if (!progress.is_none() || Clock::now() - lastCheck > std::chrono::milliseconds(50))
      {
        const py::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0)
        {
          throw py::error_already_set();
        }
        if (!progress.is_none() && run.Progress() < 1)
        {
          progress(run.Progress());
        }
        lastCheck = Clock::now();
      }
    });
    outcome = run.Overall();
  }
  if (!progress.is_none())
  {
    progress(1.0);
  }
  return outcome;
}

void
Job::MapNoise(const Inputs &     inputs,
              const py::array &  output,
              std::vector<Model> models,
              const Placement &  placement) const
{
  const Box                    region = this->Place(models, placement);
  MemorySource                 source(ViewsOf(inputs));
  MemorySink                   sink(ViewOf(output));
  const py::gil_scoped_release release;
  ThreadPool                   pool(m_Keywords.workers);
  Run(this->GetSettings(), m_Layout, std::move(models), region, source, sink, pool).WriteNoiseMap();
}

std::pair<double, std::vector<double>>
Job::RuleInputs(const Inputs & inputs) const
{
  Executor     alone;
  const Survey survey = this->SurveyBlock(inputs, {}).front().front();
  const Noise  noise = AssessNoise(m_Geometry, survey, {}, Team(alone, 1));
  const auto   list = [](const auto & features) { return std::vector<double>(features.begin(), features.end()); };
  return { DepthOf(m_Geometry),
           this->GetSettings().Deblurs()
             ? list(DeblurringFeaturesOf(this->GetSettings(), m_Geometry, WithLeastNoise(noise, survey)))
             : list(FeaturesOf(noise)) };
}

Model
Job::WithTerms(Model model, const Terms & terms) const
{
  this->GetSettings().Deblurs() ? ApplyDeblurringTerms(terms, this->GetSettings(), model)
                                : ApplyTerms(terms, this->GetSettings(), m_Geometry, model);
  return model;
}
} // namespace itk::tnc::detail
