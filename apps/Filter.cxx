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
#include "Filter.h"

#include "NoData.h"
#include "System.h"
#include "image/itkTNCLimits.h"

namespace itk::tnc::detail
{
namespace
{
/** For the threads' stacks and the files' buffers. */
constexpr double SmallAllocations = 6 << 20;

/** Files are held whole while they take less than this share of the memory. */
constexpr double ShareForWholeFiles = 0.4;

/** Shows each finished box to a function before it is passed on. */
class WatchedSink : public Sink
{
public:
  WatchedSink(Sink & sink, std::function<void(const View &, const Box &)> watch)
    : m_Sink(sink)
    , m_Watch(std::move(watch))
  {}

  View
  Open(const Box & box) override
  {
    m_Box = box;
    return m_View = m_Sink.Open(box);
  }

  void
  Commit() override
  {
    m_Watch(m_View, m_Box);
    m_Sink.Commit();
  }

  size_t
  BytesPerPixel() const override
  {
    return m_Sink.BytesPerPixel();
  }

private:
  Sink &                                         m_Sink;
  std::function<void(const View &, const Box &)> m_Watch;
  View                                           m_View;
  Box                                            m_Box;
};

double
WholeBytes(const ImageJob & job, const Header & map)
{
  const auto   of = [](const auto & image) { return image ? image->GetHeader().Bytes() : 0; };
  const size_t written = std::max(job.output.GetHeader(job.number).Bytes(), job.noiseMapOutput ? map.Bytes() : 0);
  return static_cast<double>(of(job.input) + of(job.mask) + of(job.noiseMap) + written);
}
} // namespace

void
Filter(const ImageJob & job, const FilterContext & context, Report & report)
{
  const Header & header = job.input->GetHeader();
  const Header   map = header.ForMap();
  const Layout   layout = header.GetLayout();
  const double   own = static_cast<double>(ResidentMemory()) + SmallAllocations;
  const double   limit = context.maximumMemory ? static_cast<double>(*context.maximumMemory)
                                               : own + ShareOfAvailableMemory * static_cast<double>(AvailableMemory());
  const bool     streams = WholeBytes(job, map) > ShareForWholeFiles * (limit - own);
  Stopwatch      aside;
  FileSource     source(*job.input, job.mask.get(), job.noiseMap.get(), streams, aside);
  FileSink       results(job.output.GetHeader(job.number), &job.output, job.number, streams, aside);
  FileSink       sigmas(map, job.noiseMapOutput, 0, streams, aside);
  WatchedSink    sink(results, [&](const View & result, const Box & box) {
    const View input = source.Read(box).pixels;
    KeepFromNoData(header, input, result, box);
    if (job.preview)
    {
      job.preview->See(Preview::Layer::Input, input, box);
      job.preview->See(Preview::Layer::Result, result, box);
    }
  });
  WatchedSink    mapSink(sigmas, [&](const View & sigma, const Box & box) {
    if (job.preview)
    {
      job.preview->See(Preview::Layer::Noise, sigma, box);
    }
  });
  const bool     maps = job.noiseMapOutput || job.preview;
  const auto     held = static_cast<double>(source.FixedBytes() + std::max(results.FixedBytes(), sigmas.FixedBytes()));
  // Files are written when the solver's memory is free again.
  const auto writing = static_cast<double>(std::max({ job.output.BufferBytes(),
                                                      job.noiseMapOutput ? job.noiseMapOutput->BufferBytes() : 0,
                                                      job.preview ? job.preview->BufferBytes() : 0 }));

  Settings     settings = report.settings;
  const double survey = SurveyMemory(settings, layout);
  settings.blur = job.blur;
  settings.MaximumMemory = static_cast<uint64_t>(std::max(limit - own - held, 1.0));
  const auto requireRoom = [&](const std::vector<Model> & models) {
    const double forRun = std::max(LeastMemory(settings, layout, models, source, sink, context.executor),
                                   maps ? LeastMemory(settings, layout, models, source, mapSink, context.executor) : 0);
    if (const double least = own + held + std::max({ forRun, writing, survey }); least > limit)
    {
      throw std::runtime_error((context.maximumMemory ? "--max-memory is too small" : "too little memory is free") +
                               (": this image needs at least " + FormatBytes(least + SmallAllocations)) +
                               (std::max(held, writing) > forRun
                                  ? "; most of that is for its files, and .nii, .nrrd, .mha and tiled TIFF need less"
                                  : ""));
    }
  };
  // What a run needs depends on the noise. Where even the survey does not fit, the advice must serve any.
  if (own + held + std::max(writing, survey) > limit)
  {
    requireRoom({ MostDemandingModel(settings, layout) });
  }

  Stopwatch          total;
  std::vector<Model> models;
  total.Time([&] {
    const double forPixels = (static_cast<double>(*settings.MaximumMemory) - survey) / 2;
    const auto   pixelsAtOnce =
      static_cast<Offset>(std::max(forPixels, 0.0)) / static_cast<Offset>(source.BytesPerPixel() + 1);
    models = ChooseModels(settings, layout, source, pixelsAtOnce, context.executor);
    source.Release();
    ReturnFreedMemory();
    requireRoom(models);
    context.accepted();
    Run        run(settings, layout, models, layout.Whole(), source, sink, context.executor);
    const auto record = [&] { aside.Time([&] { WriteHistoryRow(context.history->Stream(), run); }); };
    run.Complete([&] { context.progress(run.Progress()); }, context.history ? std::function(record) : nullptr);
    report.outcome.Add(run.Overall());
  });
  report.seconds += total.Seconds() - aside.Seconds();
  report.notice =
    report.notice.empty() ? NoticeOf(settings, layout, models, job.output.GetHeader(job.number).type) : report.notice;
  results.Finish();
  if (maps)
  {
    // The preview shows the first volume alone.
    Box region = layout.Whole();
    region.size[3] = job.noiseMapOutput ? region.size[3] : 1;
    Run(settings, layout, models, region, source, mapSink, context.executor).WriteNoiseMap();
    sigmas.Finish();
  }
  job.input->Release();
  report.models.insert(report.models.end(), models.begin(), models.end());
}
} // namespace itk::tnc::detail
