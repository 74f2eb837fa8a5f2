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
#include "Messages.h"
#include "NoData.h"
#include "System.h"
#include "detail/itkTNCCurvature.h"

namespace itk::tnc::detail
{
namespace
{
/** Files that allow it pass through in bands of about this many pixels. */
constexpr Offset BandSize = Offset{ 1 } << 24;

void
Map(const CurvatureSettings & settings,
    const std::string &       inputPath,
    const std::string &       outputPath,
    MultiThreaderBase &       threader)
{
  Validate(settings, {});
  const Input    input(inputPath, {}, outputPath);
  const Header & header = input.GetHeader();
  const Layout   layout = header.GetLayout();
  if (header.Values() != layout.size[0] * layout.size[1] || input.GetContainer().images.size() > 1)
  {
    throw std::runtime_error(Quote(inputPath) + " is " + header.Describe() +
                             (input.GetContainer().images.size() > 1 ? " and more" : "") +
                             ", but a height field is 2D with one channel");
  }
  Validate(settings, layout);
  Output output(outputPath, { header.ForMap() }, &input);
  RequireDistinctFiles({ &input }, output, {});
  TellWarnings(input.Path(), input.GetContainer().warnings);
  TellWarnings(output.Path(), output.Warnings());
  if (header.unit == "degree" && settings.UseImageSpacing)
  {
    Tell("the grid is in degrees, which were turned into metres at each row's latitude; the curvature is in metres, "
         "and so are the heights unless the file says otherwise");
  }
  if (UserHasTerminal())
  {
    Tell(header.Explain());
  }

  const auto   heightField = input.GetImage(0, header);
  Stopwatch    unused;
  FileSource   file(*heightField, nullptr, nullptr, true, unused);
  NoDataSource source(file, header, header.heightUnit);
  FileSink     sink(output.GetHeader(0), &output, 0, true, unused);
  const Offset rows = std::max<Offset>(1, BandSize / layout.size[0]);
  for (Offset y = 0; y < layout.size[1]; y += rows)
  {
    const auto band = [&](Offset first, Offset count) {
      return layout.Whole().Intersect({ { 0, first, 0, 0 }, { layout.size[0], count, 1, 1 } });
    };
    const View heights = source.Read(band(y - CurvatureRadius, rows + 2 * CurvatureRadius)).pixels;
    const View result = sink.Open(band(y, rows));
    threader.ParallelizeArray(
      y,
      y + band(y, rows).size[1],
      [&](SizeValueType row) {
        Layout local = layout;
        local.spacing = header.SpacingAt(static_cast<double>(row));
        MapCurvature(settings, local, heights, result, band(static_cast<Offset>(row), 1));
      },
      nullptr);
    sink.Commit();
  }
  sink.Finish();
  output.Finish();
  output.Commit();
}
} // namespace
} // namespace itk::tnc::detail

int
main(int argc, char ** argv)
try
{
  using namespace itk::tnc::detail;
  Command command(
    "tnc-curvature",
    "Maps the curvature of the surface whose heights a 2D image holds. Heights are taken as they are, in\n"
    "the spacing's unit, and the output is float. Defaults are in [brackets].");
  std::string       input;
  std::string       output;
  CurvatureSettings settings;
  command.AddPath("INPUT", input, "A 2D image of heights, such as a GeoTIFF")->required();
  command.AddPath("OUTPUT", output, "The map, in a format that holds float: .nrrd, .mha, .nii, .tif")->required();
  command.AddChoice("--measure", settings.Measure, "Which curvature [total-normal]");
  command.AddNumber("--directions",
                    "NumberOfDirections",
                    settings.NumberOfDirections,
                    "How many directions total-normal sums over [8]");
  command.GetApp().add_flag_callback(
    "--ignore-spacing", [&] { settings.UseImageSpacing = false; }, "Take the spacing to be 1");
  command.AddThreads();
  return command.Execute(argc, argv, [&] { Map(settings, input, output, *command.MakeThreader()); });
}
catch (const std::exception & error)
{
  itk::tnc::detail::Tell(error.what());
  return EXIT_FAILURE;
}
