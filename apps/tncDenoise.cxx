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
#include "Command.h"
#include "DenoiseOptions.h"
#include "Filter.h"
#include "Messages.h"
#include "System.h"
#include "detail/itkTNCMultiThreaderExecutor.h"

namespace itk::tnc::detail
{
namespace
{
/** Warnings wait until the main image is accepted, since a refusal is one line. */
void
FilterAll(DenoiseFiles & files, FilterContext context, Report & report)
{
  double total = 0;
  for (const ImageJob & job : files.Jobs())
  {
    total += static_cast<double>(job.input->GetHeader().Values());
  }
  std::optional<ProgressBar> bar;
  context.accepted = [&] {
    if (!bar)
    {
      for (const std::string & warning : files.Warnings())
      {
        Tell("warning: " + warning);
      }
      bar.emplace();
    }
  };
  double done = 0;
  for (const ImageJob & job : files.Jobs())
  {
    const auto values = static_cast<double>(job.input->GetHeader().Values());
    context.progress = [&](double fraction) { bar->Show((done + fraction * values) / total); };
    Filter(job, context, report);
    context.progress(1);
    done += values;
  }
}

void
Denoise(Command & command, DenoiseOptions & options)
{
  options.Settle(command);
  const auto            threader = command.MakeThreader();
  MultiThreaderExecutor executor(*threader, threader->GetNumberOfWorkUnits());

  DenoiseFiles files(options);
  const auto   reportFile = options.report.empty() ? nullptr : std::make_unique<TextFile>(options.report);
  const auto   history = options.history.empty() ? nullptr : std::make_unique<TextFile>(options.history);
  if (history)
  {
    WriteHistoryHeader(history->Stream());
  }
  Report report{
    options.input, options.output, files.Explain(), files.Warnings(), options.settings, executor.Workers()
  };
  report.settings.ComputeEnergy = reportFile != nullptr;
  if (UserHasTerminal())
  {
    Tell(report.image);
  }

  FilterAll(files, { options.maximumMemory, executor, history.get(), {}, {} }, report);

  report.notice = NoticeOf(report.outcome, report.notice);
  files.Finish();
  if (reportFile)
  {
    WriteReport(reportFile->Stream(), report);
  }
  for (TextFile * file : { reportFile.get(), history.get() })
  {
    if (file)
    {
      file->Finish();
    }
  }
  files.Commit();
  for (const TextFile * file : { reportFile.get(), history.get() })
  {
    if (file)
    {
      file->Commit();
    }
  }

  if (options.settings.RemoveSpikes)
  {
    Tell("removed " + std::to_string(report.outcome.spikes) + (report.outcome.spikes == 1 ? " spike" : " spikes"));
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
