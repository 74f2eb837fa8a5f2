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
// The extension module itk_tnc._core. Its arrays have five axes: time, z, y, x and channel.
#include "Arrays.h"
#include "Job.h"
#include "Pickling.h"
#include "ThreadPool.h"
#include "image/itkTNCTeam.h"

namespace py = pybind11;
using namespace itk::tnc::detail;

namespace
{
Shape
ShapeOf(const py::array & array)
{
  return { array.shape(0), array.shape(1), array.shape(2), array.shape(3), array.shape(4) };
}

/** Without an output it only checks the arguments. */
void
MapCurvatureOf(const py::dict &                 given,
               const py::array &                heights,
               const Spacing &                  spacing,
               const std::optional<py::array> & output)
{
  const auto   keywords = ReadCurvatureKeywords(given);
  const Layout layout = LayoutOf(ShapeOf(heights), spacing, false);
  const View   input = ViewOf(heights);
  Validate(keywords.settings, layout);
  if (!output)
  {
    return;
  }
  const View   result = ViewOf(*output);
  ThreadPool   pool(keywords.workers);
  const Team   team(pool, layout.Whole().Pixels());
  const Offset rowsAtOnce = team.Workers() * std::max<Offset>(1, (Offset{ 1 } << 20) / layout.size[0]);
  for (Offset first = 0; first < layout.size[1]; first += rowsAtOnce)
  {
    if (PyErr_CheckSignals() != 0)
    {
      throw py::error_already_set();
    }
    const py::gil_scoped_release release;
    team.ForEach<KeepDenormals>(std::min(rowsAtOnce, layout.size[1] - first), [&](Offset y, unsigned int) {
      MapCurvature(keywords.settings, layout, input, result, { { 0, first + y, 0, 0 }, { layout.size[0], 1, 1, 1 } });
    });
  }
}
} // namespace

PYBIND11_MODULE(_core, module)
{
  py::register_local_exception_translator([](std::exception_ptr failure) {
    try
    {
      std::rethrow_exception(std::move(failure));
    }
    catch (const InvalidParameter & error)
    {
      PyErr_SetString(PyExc_ValueError, (KeywordOf(error.Parameter()) + ' ' + error.Complaint()).c_str());
    }
  });

  module.attr("VERSION") = ITK_TNC_VERSION;
  module.attr("PATCH_SIDE") = Patch::Side;
  module.attr("CURVATURE_RADIUS") = CurvatureRadius;

  py::class_<Model>(module, "Model")
    .def_readonly("noise_sigma", &Model::noiseSigma)
    .def_readonly("alpha", &Model::alpha)
    .def_readonly("beta", &Model::beta)
    .def_readonly("gamma", &Model::gamma)
    .def_readonly("intensity_scale", &Model::intensityScale)
    .def_readonly("tau", &Model::tau)
    .def("with_refinement",
         [](Model model, const RefinementTerms & terms) {
           model.refinement = WeightsOf(terms);
           return model;
         })
    .def(Pickling<Model>());

  py::class_<Survey>(module, "Survey").def(py::init<>()).def("merge", &Survey::Merge).def(Pickling<Survey>());

  py::class_<Energy>(module, "Energy")
    .def_property_readonly("total", &Energy::Total)
    .def_readonly("curvature", &Energy::curvature)
    .def_readonly("total_variation", &Energy::totalVariation)
    .def_readonly("fidelity", &Energy::fidelity);

  py::class_<Outcome>(module, "Outcome")
    .def_readonly("iterations", &Outcome::iterations)
    .def_readonly("relative_change", &Outcome::relativeChange)
    .def_readonly("converged", &Outcome::converged)
    .def_readonly("energy", &Outcome::energy)
    .def_readonly("tiles", &Outcome::tiles)
    .def_readonly("spikes", &Outcome::spikes)
    .def_readonly("filled", &Outcome::filled)
    .def("notice", [](const Outcome & outcome, const std::string & notice) { return NoticeOf(outcome, notice); });

  py::class_<Job>(module, "Job")
    .def(py::init<const std::string &, const py::dict &, const Shape &, const Spacing &, bool, const Kernel &>())
    .def_property_readonly("halo", &Job::Halo)
    .def_property_readonly("periodic", [](const Job & job) { return job.GetSettings().IsPeriodic(); })
    .def_property_readonly("slicewise", [](const Job & job) { return job.GetSettings().Slicewise; })
    .def_property_readonly("noise_model",
                           [](const Job & job) {
                             const auto model = job.GetSettings().NoiseModel;
                             return ChoicesOf(model)[static_cast<size_t>(model)];
                           })
    .def("survey", &Job::SurveyBlock)
    .def("choose_for_frame", &Job::ChooseForFrame)
    .def("choose", &Job::Choose)
    .def("notice", &Job::Notice)
    .def("filter", &Job::Filter)
    .def("map_noise", &Job::MapNoise)
    .def("rule_inputs", &Job::RuleInputs)
    .def("with_terms", &Job::WithTerms);

  module.def("default_keywords", &DefaultKeywords);
  module.def("map_curvature", &MapCurvatureOf);
}
