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
#include "DenoiseOptions.h"

#include "Command.h"
#include "Messages.h"
#include "StagedFile.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
constexpr const char * SplittingGroup = "The paper's loop (--solver splitting)";
} // namespace

DenoiseOptions::DenoiseOptions(Command & command)
{
  CLI::App & app = command.GetApp();
  Settings & s = settings;
  command.AddPath("INPUT", input, "An image, or a folder with a DICOM series or numbered slices")->required();
  command.AddPath("OUTPUT", output, "The result, in the format of its extension, or a new folder for a folder")
    ->required();

  app.option_defaults()->group("Smoothing");
  command.AddNumber("--strength", "Strength", s.Strength, "Above 1 smooths more, and below 1 less [1]");
  command.AddSwitch(
    "--refine", "Refine", s.Refine, "Bring fine texture back in a second pass, at several times the cost");
  command.AddChoice(
    "--noise-model", s.NoiseModel, "Noise that may vary, one level, or MR magnitudes with their bias removed [auto]");
  CLI::Option * const sigma = command.AddNumber("--sigma",
                                                "NoiseSigma",
                                                s.NoiseSigma,
                                                "The noise's standard deviation, in the image's units; or one for each "
                                                "channel or part, between commas [estimated]");
  command.AddPath("--noise-map", noiseMap, "An image of that standard deviation at each pixel [estimated]")
    ->excludes(sigma);
  command.NameFileParameter("--noise-map", "NoiseMap");
  command.NameFileParameter("--noise-model", "NoiseModel");
  app.add_flag_callback(
    "--no-joint-channels",
    [&s] { s.JointChannels = false; },
    "Filter channels apart, even those that share their structure");
  command.AddPath("--mask", mask, "Filter only where this image is not zero");
  app.add_flag("--slicewise", s.Slicewise, "Filter each slice of a volume in 2D");
  app.add_flag_callback(
    "--ignore-spacing", [&s] { s.UseImageSpacing = false; }, "Treat pixels as cubes");
  command.AddChoice("--boundary", s.Boundary, "Beyond a face lies its mirror image, or the opposite face [neumann]");

  app.option_defaults()->group("Restoring");
  CLI::Option * const file =
    command.AddPath("--psf", psf, "Deblur with this point spread function, centred at half its size");
  command
    .AddNumber(
      "--psf-fwhm",
      "FullWidth",
      psfWidths,
      "Or with a Gaussian this wide at half its height, in the spacing's unit; or one width for each axis, as x,y,z")
    ->excludes(file);
  command.AddSwitch("--non-negative", "NonNegative", s.NonNegative, "Keep the deblurred image at or above zero");
  command.AddSwitch(
    "--fill-missing", "FillMissing", s.FillMissing, "Fill NaN and no-data pixels from their surroundings");
  command.AddSwitch("--remove-spikes", "RemoveSpikes", s.RemoveSpikes, "Find hot and dead pixels, and fill them");

  app.option_defaults()->group("Manual weights (any of the first three ends automatic mode)");
  command.AddNumber("--alpha", "Alpha", s.Alpha, "The weight of curvature [0.1]");
  command.AddNumber("--beta", "Beta", s.Beta, "The weight of total variation [0.4]");
  command.AddNumber("--gamma", "Gamma", s.Gamma, "The weight of staying near the input [10]");
  command.AddNumber("--intensity-scale",
                    "IntensityScale",
                    s.IntensityScale,
                    "The difference that counts as a slope of 1 [the image's range]");

  app.option_defaults()->group("Solver");
  command.AddChoice<Method>("--solver",
                            { { "fast", Method::Fast }, { "splitting", Method::Splitting } },
                            s.method,
                            "ADMM, or the paper's loop [fast]");
  command.AddNumber(
    "--tolerance", "Tolerance", s.Tolerance, "Stop at this relative change [1e-5; automatic mode runs a set count]");
  command.AddNumber(
    "--max-iterations", "MaximumNumberOfIterations", s.MaximumNumberOfIterations, "Stop after this many [2000]");
  command.AddThreads();
  command
    .AddNumber("--max-memory",
               "MaximumMemory",
               maximumMemory,
               "Work in tiles to stay under this, such as 2G (K, M, G) [what is free]")
    ->type_name("SIZE");

  app.option_defaults()->group(SplittingGroup);
  command.AddNumber("--tau", "Tau", s.Tau, "The time step [0.01, or automatic]");
  command.AddNumber("--inner-iterations",
                    "MaximumNumberOfHessianIterations",
                    s.MaximumNumberOfHessianIterations,
                    "Sweeps on the Hessian's subproblem in each step [1]");
  app.add_flag_callback(
    "--no-acceleration", [&s] { s.UseAcceleration = false; }, "Run the plain loop");

  app.option_defaults()->group("Files");
  std::vector<std::pair<std::string, std::optional<Scalar>>> types{ { "same", std::nullopt } };
  for (const Scalar type :
       { Scalar::Float, Scalar::Double, Scalar::UInt8, Scalar::Int16, Scalar::UInt16, Scalar::Int32 })
  {
    types.emplace_back(ScalarNames().at(type), type);
  }
  command.AddChoice("--output-type", types, outputType, "Integers are rounded and clamped, not rescaled [same]");
  app
    .add_option("--series", series, "One of a folder's DICOM series, by UID or number, or one of a TIFF file's images")
    ->type_name("UID");
  const auto takeAxes = [this](const std::string & text) {
    axes = AxisLetters::Parse(text);
    if (!axes)
    {
      Command::Refuse("--axes", "letters from TZCYX that include Y and X, such as TZYX or T5ZYX", text);
    }
  };
  command
    .AddText("--axes", "What the input's axes are, the slowest first, such as TZYX [what the file says]", takeAxes)
    ->type_name("LETTERS");
  command.AddNumber("--no-data", "NoData", noData, "Pixels of this value are missing [the file's]");
  command.AddPath("--preview", preview, "Draw the input, the result, what was removed and the noise map, as a PNG");
  command.AddPath(
    "--noise-map-output", noiseMapOutput, "Write the noise's standard deviation at each pixel, as a float image");
  command.AddPath("--report", report, "Write the values used, the energy and the time, as JSON");
  command.AddPath("--history", history, "Write each iteration's energy and change, as CSV");

  app.footer("Examples:\n"
             "  tnc-denoise t1.nii.gz t1-denoised.nii.gz\n"
             "  tnc-denoise dicom-folder denoised-folder --preview look.png\n"
             "  tnc-denoise cells.ome.tif sharp.ome.tif --psf-fwhm 0.25,0.25,0.7 --non-negative\n"
             "  tnc-denoise dicom-folder ct.nrrd --strength 0.7 --max-memory 2G");
}

void
DenoiseOptions::Settle(Command & command)
{
  if (!psf.empty() || !psfWidths.empty())
  {
    if (settings.method == Method::Splitting)
    {
      Command::Refuse("--solver", "fast beside --psf or --psf-fwhm", "splitting");
    }
    settings.method = Method::Deconvolution;
    settings.Normalize = true;
    command.NameFileParameter(psf.empty() ? "--psf-fwhm" : "--psf", "KernelImage");
  }
  else if (settings.NonNegative)
  {
    throw InvalidParameter("NonNegative", "needs --psf or --psf-fwhm: denoising keeps within the input's range anyway");
  }
  for (const double width : psfWidths)
  {
    Require(width >= 0 && std::isfinite(width), "FullWidth", "a finite number of at least 0", width);
  }
  Validate(settings);
  const auto place = [](const std::string & path) {
    std::error_code error;
    return fs::weakly_canonical(fs::absolute(path), error);
  };
  for (const std::string * text : { &report, &history, &noiseMapOutput, &preview })
  {
    for (const std::string * other : { &input, &output, &mask, &noiseMap, &psf, &report, &history })
    {
      if (text != other && !text->empty() && !other->empty() && place(*text) == place(*other))
      {
        throw std::runtime_error(Quote(*text) + " is named twice, and one file would replace the other");
      }
    }
  }
  for (const CLI::Option * option : command.GetApp().get_options())
  {
    if (option->count() > 0 && option->get_group() == SplittingGroup && settings.method != Method::Splitting)
    {
      Tell("warning: " + option->get_name() + " has no effect without --solver splitting");
    }
  }
  for (const char * flag : { "--sigma", "--noise-map", "--noise-model" })
  {
    if (command.GetApp().count(flag) > 0 && !settings.MapsNoise())
    {
      Tell("warning: " + std::string(flag) + " has no effect beside --alpha, --beta or --gamma");
    }
  }
}
} // namespace itk::tnc::detail
