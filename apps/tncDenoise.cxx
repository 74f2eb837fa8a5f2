#include "DenoiseOptions.h"
#include "Messages.h"
#include "Report.h"
#include "Streams.h"
#include "detail/itkTNCMultiThreaderExecutor.h"

#include <unistd.h>

namespace itk::tnc::detail
{
namespace
{
/** For the noise survey, the threads' stacks and the files' buffers. */
constexpr double SmallAllocations = 6 << 20;

/** Files are held whole while they take less than this share of the memory. */
constexpr double ShareForWholeFiles = 0.4;

std::unique_ptr<InputImage>
OpenMask(const std::string & path, const Header & image)
{
  auto           mask = InputImage::Open(path);
  const Header & header = mask->GetHeader();
  const Offset   volumes = header.GetLayout().size[3];
  const auto     difference = volumes == 1 || volumes == image.GetLayout().size[3] ? image.CompareGrid(header) : "size";
  if (!difference.empty())
  {
    throw std::runtime_error("the mask " + Quote(path) + " is on another grid than the image: its " + difference +
                             " differs (" + header.Describe() + " against " + image.Describe() + ')');
  }
  if (header.channels != 1)
  {
    throw std::runtime_error("the mask " + Quote(path) + " has " + std::to_string(header.channels) +
                             " channels, not 1");
  }
  return mask;
}

/** Filters the input into the output under the memory limit. */
Report
Filter(const DenoiseOptions & options,
       InputImage &           input,
       InputImage *           mask,
       OutputImage &          output,
       Executor &             executor,
       TextFile *             history)
{
  const double own = static_cast<double>(ResidentMemory()) + SmallAllocations;
  const double limit = options.maximumMemory ? static_cast<double>(*options.maximumMemory)
                                             : own + ShareOfAvailableMemory * static_cast<double>(AvailableMemory());
  const size_t files = input.GetHeader().Bytes() + output.GetHeader().Bytes() + (mask ? mask->GetHeader().Bytes() : 0);
  const bool   streams = static_cast<double>(files) > ShareForWholeFiles * (limit - own);
  Stopwatch    aside;
  FileSource   source(input, mask, streams, aside);
  FileSink     sink(output, streams, aside);
  const auto   held = static_cast<double>(source.FixedBytes() + sink.FixedBytes());

  const Layout layout = input.GetHeader().GetLayout();
  Report       report{ options.input, options.output, options.settings, executor.Workers(), {}, {}, 0.0 };
  Settings &   settings = report.settings;
  settings.ComputeEnergy = !options.report.empty();
  settings.MaximumMemory = static_cast<uint64_t>(std::max(limit - own - held, 1.0));
  if (const double least = LeastMemory(settings, layout, source, sink, executor); own + held + least > limit)
  {
    throw std::runtime_error(
      (options.maximumMemory ? "--max-memory is too small" : "too little memory is free") +
      (": this image needs at least " + FormatBytes(own + held + least + SmallAllocations)) +
      (held > least ? "; only .nii, .nii.gz and uncompressed .mha and .nrrd files are passed through in parts" : ""));
  }

  Stopwatch total;
  total.Time([&] {
    ProgressBar bar;
    const auto  pixelsAtOnce = *settings.MaximumMemory / (source.BytesPerPixel() + 1);
    report.models = ChooseModels(settings, layout, source, static_cast<Offset>(pixelsAtOnce));
    source.Release();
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
  sink.Finish();
  return report;
}

void
Denoise(Command & command, const DenoiseOptions & options)
{
  options.Check(command);
  const auto            threader = command.MakeThreader();
  MultiThreaderExecutor executor(*threader, threader->GetNumberOfWorkUnits());

  const auto input = InputImage::Open(options.input, options.series);
  const auto mask = options.mask.empty() ? nullptr : OpenMask(options.mask, input->GetHeader());
  Header     header = input->GetHeader();
  header.ChangeType(options.outputType.value_or(header.type));
  OutputImage output(options.output, header);
  const auto  reportFile = options.report.empty() ? nullptr : std::make_unique<TextFile>(options.report);
  const auto  history = options.history.empty() ? nullptr : std::make_unique<TextFile>(options.history);
  if (history)
  {
    WriteHistoryHeader(history->Stream());
  }

  const Report report = Filter(options, *input, mask.get(), output, executor, history.get());

  if (reportFile)
  {
    WriteReport(reportFile->Stream(), report);
  }
  for (TextFile * file : { reportFile.get(), history.get() })
  {
    file ? file->Finish() : void();
  }
  output.Commit();
  for (const TextFile * file : { reportFile.get(), history.get() })
  {
    file ? file->Commit() : void();
  }

  if (report.outcome.iterations == 0 && report.models.front().noiseSigma == 0 && isatty(STDERR_FILENO))
  {
    Tell("no noise was found, so the output equals the input; --sigma sets a level");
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
