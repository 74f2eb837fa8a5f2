// The extension module itk_tnc._core. Its arrays have five axes: time, z, y, x and channel.
#include "Arrays.h"
#include "Keywords.h"
#include "ThreadPool.h"
#include "detail/itkTNCRun.h"
#include "noise/itkTNCSurvey.h"
#include "image/itkTNCTeam.h"

#include <pybind11/stl.h>

#include <chrono>
#include <cstring>

namespace py = pybind11;
using namespace itk::tnc::detail;
using namespace py::literals;

namespace
{
using Clock = std::chrono::steady_clock;
using Shape = std::array<Offset, 5>;
using Spacing = std::array<double, 3>;

Layout
LayoutOf(const Shape & shape, const Spacing & spacing, bool alpha)
{
  return { { shape[3], shape[2], shape[1], shape[0] },
           { spacing[2], spacing[1], spacing[0] },
           static_cast<unsigned int>(shape[4]),
           alpha };
}

Shape
ShapeOf(const py::array & array)
{
  return { array.shape(0), array.shape(1), array.shape(2), array.shape(3), array.shape(4) };
}

/** Models and surveys travel between Dask's workers, which run the same build, as their bytes. */
template <typename T>
py::bytes
ToBytes(const T * values, size_t count)
{
  static_assert(std::is_trivially_copyable_v<T>);
  return { reinterpret_cast<const char *>(values), count * sizeof(T) };
}

template <typename T>
std::vector<T>
FromBytes(const std::string & bytes)
{
  std::vector<T> values(bytes.size() / sizeof(T));
  std::copy_n(bytes.data(), values.size() * sizeof(T), reinterpret_cast<char *>(values.data()));
  return values;
}

/** A filter with its settings checked, for an image of a given shape. */
class Job
{
public:
  Job(const std::string & method, const py::dict & keywords, const Shape & shape, const Spacing & spacing, bool alpha)
    : m_Keywords(ReadKeywords(method == "fast" ? Method::Fast : Method::Splitting, keywords))
    , m_Layout(LayoutOf(shape, spacing, alpha))
    , m_Geometry(m_Keywords.settings, m_Layout)
  {}

  std::array<Offset, 4>
  Halo() const
  {
    const Index halo = HaloOf(m_Keywords.settings, m_Layout);
    return { halo[3], halo[2], halo[1], halo[0] };
  }

  const Settings &
  GetSettings() const
  {
    return m_Keywords.settings;
  }

  /** One survey for each part that the block meets. Its corner lies on the patches' lattice. */
  std::vector<Survey>
  SurveyBlock(const py::array & pixels, const std::optional<py::array> & mask, const Shape & corner) const
  {
    const Index                  origin = LayoutOf(corner, {}, false).size;
    const MaskedView             view{ ViewOf(pixels, origin), mask ? ViewOf(*mask, origin) : View{} };
    const auto                   channels = static_cast<unsigned int>(pixels.shape(4));
    const py::gil_scoped_release release;
    std::vector<Survey>          surveys;
    for (Offset frame = 0; frame < m_Geometry.Frames(); ++frame)
    {
      const Box box = view.pixels.box.Intersect(m_Geometry.Frame(frame));
      for (unsigned int channel = 0; box.Pixels() > 0 && channel < channels; ++channel)
      {
        surveys.emplace_back().Add(m_Keywords.settings, m_Geometry, view, box, channel);
      }
    }
    return surveys;
  }

  Model
  Choose(const Survey & survey) const
  {
    return ChooseModel(m_Keywords.settings, m_Geometry, survey);
  }

  /** Returns the models and the outcome. */
  py::tuple
  Filter(const py::array &                 pixels,
         const std::optional<py::array> &  mask,
         const py::array &                 output,
         std::optional<std::vector<Model>> models,
         const py::object &                progress) const
  {
    MemorySource source({ ViewOf(pixels), mask ? ViewOf(*mask) : View{} });
    MemorySink   sink(ViewOf(output));
    Outcome      outcome;
    {
      const py::gil_scoped_release release;
      ThreadPool                   pool(m_Keywords.workers);
      if (!models)
      {
        models = ChooseModels(m_Keywords.settings, m_Layout, source, m_Layout.Whole().Pixels());
      }
      Run  run(m_Keywords.settings, m_Layout, *models, m_Layout.Whole(), source, sink, pool);
      auto lastCheck = Clock::now();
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
    return py::make_tuple(*models, outcome);
  }

private:
  Keywords<Settings> m_Keywords;
  Layout             m_Layout;
  Geometry           m_Geometry;
};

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

  module.attr("PATCH_SIDE") = Patch::Side;
  module.attr("CURVATURE_RADIUS") = CurvatureRadius;

  py::class_<Model>(module, "Model")
    .def_readonly("noise_sigma", &Model::noiseSigma)
    .def_readonly("alpha", &Model::alpha)
    .def_readonly("beta", &Model::beta)
    .def_readonly("gamma", &Model::gamma)
    .def_readonly("intensity_scale", &Model::intensityScale)
    .def_readonly("tau", &Model::tau)
    .def(py::pickle([](const Model & model) { return ToBytes(&model, 1); },
                    [](const py::bytes & bytes) { return FromBytes<Model>(bytes).at(0); }));

  py::class_<Survey>(module, "Survey")
    .def(py::init<>())
    .def("merge", &Survey::Merge)
    .def(py::pickle(
      [](const Survey & survey) {
        return py::make_tuple(survey.lowest, survey.highest, ToBytes(survey.patches.data(), survey.patches.size()));
      },
      [](const py::tuple & state) {
        return Survey{ state[0].cast<double>(),
                       state[1].cast<double>(),
                       FromBytes<Patch>(state[2].cast<std::string>()) };
      }));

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
    .def_readonly("tiles", &Outcome::tiles);

  py::class_<Job>(module, "Job")
    .def(py::init<const std::string &, const py::dict &, const Shape &, const Spacing &, bool>())
    .def_property_readonly("halo", &Job::Halo)
    .def_property_readonly("periodic", [](const Job & job) { return job.GetSettings().IsPeriodic(); })
    .def_property_readonly("slicewise", [](const Job & job) { return job.GetSettings().Slicewise; })
    .def("survey", &Job::SurveyBlock)
    .def("choose", &Job::Choose)
    .def("filter", &Job::Filter);

  module.def("map_curvature", &MapCurvatureOf);
}
