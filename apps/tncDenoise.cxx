#include "DenoiseOptions.h"
#include "Messages.h"
#include "Report.h"
#include "Streams.h"
#include "detail/itkTNCMultiThreaderExecutor.h"

namespace itk::tnc::detail
{
namespace
{
/** For the noise survey, the threads' stacks and the files' buffers. */
constexpr double SmallAllocations = 6 << 20;

/** Files are held whole while they take less than this share of the memory. */
constexpr double ShareForWholeFiles = 0.4;

/** A mask or a noise map, which has one channel or `channels`. Null for an empty path. */
std::unique_ptr<InputImage>
OpenCompanion(const std::string & kind, const std::string & path, const Header & image, unsigned int channels)
{
  if (path.empty())
  {
    return nullptr;
  }
  auto           file = InputImage::Open(path);
  const Header & header = file->GetHeader();
  const Offset   volumes = header.GetLayout().size[3];
  const auto     difference = volumes == 1 || volumes == image.GetLayout().size[3] ? image.CompareGrid(header) : "size";
  if (!difference.empty())
  {
    throw std::runtime_error("the " + kind + ' ' + Quote(path) + " is on another grid than the image: its " +
                             difference + " differs (" + header.Describe() + " against " + image.Describe() + ')');
  }
  if (header.channels != 1 && header.channels != channels)
  {
    throw std::runtime_error("the " + kind + ' ' + Quote(path) + " has " + std::to_string(header.channels) +
                             " channels, not 1" + (channels > 1 ? " or " + std::to_string(channels) : ""));
  }
  return file;
}

/** The image's grid, with nothing that describes its values. */
Header
NoiseMapHeader(Header header)
{
  header.type = Scalar::Float;
  header.kind = header.channels > 1 ? IOPixelEnum::VECTOR : IOPixelEnum::SCALAR;
  header.lastChannelIsAlpha = false;
  header.metadata = {};
  header.nifti = {};
  return header;
}

/** The images of a run. All but the input and the output may be null. */
struct Files
{
  InputImage &  input;
  InputImage *  mask;
  InputImage *  noiseMap;
  OutputImage & output;
  OutputImage * noiseMapOutput;

  size_t
  Bytes() const
  {
    const auto of = [](const auto * file) { return file ? file->GetHeader().Bytes() : 0; };
    return of(&input) + of(mask) + of(noiseMap) + std::max(of(&output), of(noiseMapOutput));
  }
};

/** Filters the input into the output under the memory limit, and then maps its noise. */
Report
Filter(const DenoiseOptions & options, const Files & files, Executor & executor, TextFile * history)
{
  const double own = static_cast<double>(ResidentMemory()) + SmallAllocations;
  const double limit = options.maximumMemory ? static_cast<double>(*options.maximumMemory)
                                             : own + ShareOfAvailableMemory * static_cast<double>(AvailableMemory());
  const bool   streams = static_cast<double>(files.Bytes()) > ShareForWholeFiles * (limit - own);
  Stopwatch    aside;
  FileSource   source(files.input, files.mask, files.noiseMap, streams, aside);
  FileSink     sink(files.output, streams, aside);
  FileSink     mapSink(files.noiseMapOutput ? *files.noiseMapOutput : files.output, streams, aside);
  const auto   held = static_cast<double>(source.FixedBytes() + std::max(sink.FixedBytes(), mapSink.FixedBytes()));

  const Layout layout = files.input.GetHeader().GetLayout();
  Report       report{ options.input, options.output, options.settings, executor.Workers(), {}, {}, 0.0, {} };
  Settings &   settings = report.settings;
  settings.ComputeEnergy = !options.report.empty();
  settings.MaximumMemory = static_cast<uint64_t>(std::max(limit - own - held, 1.0));
  const auto leastFor = [&](const std::vector<Model> & models) {
    return std::max(LeastMemory(settings, layout, models, source, sink, executor),
                    LeastMemory(settings, layout, models, source, mapSink, executor));
  };
  const auto refuse = [&](double least) {
    throw std::runtime_error(
      (options.maximumMemory ? "--max-memory is too small" : "too little memory is free") +
      (": this image needs at least " + FormatBytes(own + held + least + SmallAllocations)) +
      (held > least ? "; only .nii, .nii.gz and uncompressed .mha and .nrrd files are passed through in parts" : ""));
  };
  // What a run needs depends on the noise. Where even the survey does not fit, the advice must serve any.
  if (own + held > limit)
  {
    refuse(leastFor({ MostDemandingModel(settings, layout) }));
  }

  Stopwatch total;
  total.Time([&] {
    ProgressBar bar;
    const auto  pixelsAtOnce = *settings.MaximumMemory / (source.BytesPerPixel() + 1);
    report.models = ChooseModels(settings, layout, source, static_cast<Offset>(pixelsAtOnce));
    source.Release();
    if (const double least = leastFor(report.models); own + held + least > limit)
    {
      refuse(least);
    }
    Run run(settings, layout, report.models, layout.Whole(), source, sink, executor);
    run.Complete([&] {
      if (history)
      {
        aside.Time([&] { WriteHistoryRow(history->Stream(), run); });
      }
      bar.Show(run.Progress());
    });
    bar.Show(1);
    report.outcome = run.Overall();
  });
  report.seconds = total.Seconds() - aside.Seconds();
  report.notice = NoticeOf(settings, layout, report.models, files.output.GetHeader().type);
  sink.Finish();
  if (files.noiseMapOutput)
  {
    Run(settings, layout, report.models, layout.Whole(), source, mapSink, executor).WriteNoiseMap();
    mapSink.Finish();
  }
  return report;
}

void
Denoise(Command & command, const DenoiseOptions & options)
{
  options.Check(command);
  const auto            threader = command.MakeThreader();
  MultiThreaderExecutor executor(*threader, threader->GetNumberOfWorkUnits());

  const auto input = InputImage::Open(options.input, options.series);
  const auto mask = OpenCompanion("mask", options.mask, input->GetHeader(), 1);
  const auto noiseMap = OpenCompanion("noise map", options.noiseMap, input->GetHeader(), input->GetHeader().channels);
  Header     header = input->GetHeader();
  header.ChangeType(options.outputType.value_or(header.type));
  OutputImage output(options.output, header);
  const auto  mapOutput = options.noiseMapOutput.empty()
                            ? nullptr
                            : std::make_unique<OutputImage>(options.noiseMapOutput, NoiseMapHeader(header));
  const auto  reportFile = options.report.empty() ? nullptr : std::make_unique<TextFile>(options.report);
  const auto  history = options.history.empty() ? nullptr : std::make_unique<TextFile>(options.history);
  if (history)
  {
    WriteHistoryHeader(history->Stream());
  }

  const Report report =
    Filter(options, { *input, mask.get(), noiseMap.get(), output, mapOutput.get() }, executor, history.get());

  if (reportFile)
  {
    WriteReport(reportFile->Stream(), report);
  }
  for (TextFile * file : { reportFile.get(), history.get() })
  {
    file ? file->Finish() : void();
  }
  output.Commit();
  mapOutput ? mapOutput->Commit() : void();
  for (const TextFile * file : { reportFile.get(), history.get() })
  {
    file ? file->Commit() : void();
  }

  if (!report.notice.empty())
  {
    Tell(report.notice);
  }
  if (!report.outcome.converged && command.GetApp().count("--max-iterations") == 0)
  {
    Tell("warning: stopped after " + std::to_string(report.outcome.iterations) + " iterations, short of convergence");
  }
}
} // namespace
} // namespace itk::tnc::detail

int
main(int argc, char ** argv)
{
  using namespace itk::tnc::detail;
  Command        command("tnc-denoise",
                  "Denoises an image, volume or series by total normal curvature, keeping its edges, pixel type and\n"
                         "geometry. It needs no settings. Defaults are in [brackets].");
  DenoiseOptions options(command);
  return command.Execute(argc, argv, [&] { Denoise(command, options); });
}
