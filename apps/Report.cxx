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
#include "Report.h"

#include "Messages.h"

#include <nlohmann/json.hpp>

namespace itk::tnc::detail
{
namespace
{
using Json = nlohmann::ordered_json;

Json
Describe(const Model & model)
{
  return { { "noise_sigma", model.noiseSigma },
           { "alpha", model.alpha },
           { "beta", model.beta },
           { "gamma", model.gamma },
           { "intensity_scale", model.intensityScale } };
}
} // namespace

TextFile::TextFile(const std::string & path)
  : m_Path(path)
{
  // Standard output may lead to a regular file, which must not be replaced.
  std::error_code error;
  const bool      direct = fs::is_other(path, error) || path == "/dev/stdout" || path == "/dev/stderr";
  m_Stream.open(direct ? fs::path(path) : m_File.emplace(path).Path(), std::ios::app);
  if (!m_Stream)
  {
    this->Finish();
  }
}

void
TextFile::Finish()
{
  if (!m_Stream.flush())
  {
    throw std::runtime_error("cannot write " + Quote(m_Path) + ": " + std::generic_category().message(errno));
  }
  if (m_File)
  {
    m_File->Flush();
  }
}

void
TextFile::Commit() const
{
  if (m_File)
  {
    m_File->Commit();
  }
}

void
WriteReport(std::ostream & out, const Report & report)
{
  const bool   fast = report.settings.method != Method::Splitting;
  const Energy energy = report.outcome.energy.value();
  Json         json{ { "input", report.input },
             { "output", report.output },
             { "image", report.image },
             { "solver", fast ? "fast" : "splitting" },
             { "automatic", report.settings.HasAutomaticWeights() },
             { "strength", report.settings.Strength } };
  json.update(Describe(report.models.front()));
  json["noise_model"] = ChoicesOf(report.settings.NoiseModel)[static_cast<size_t>(report.settings.NoiseModel)];
  json["notice"] = report.notice.empty() ? Json() : Json(report.notice);
  json["warnings"] = report.warnings;
  json["tau"] = fast ? Json() : Json(report.models.front().tau);
  json["iterations"] = report.outcome.iterations;
  json["converged"] = report.outcome.converged;
  json["relative_change"] = report.outcome.relativeChange;
  json["energy"] = energy.Total();
  json["energy_terms"] = { { "curvature", energy.curvature },
                           { "total_variation", energy.totalVariation },
                           { "fidelity", energy.fidelity } };
  json["number_of_spikes"] = report.outcome.spikes;
  json["number_of_filled_pixels"] = report.outcome.filled;
  json["tiles"] = report.outcome.tiles;
  json["threads"] = report.threads;
  json["seconds"] = report.seconds;
  std::transform(report.models.begin(), report.models.end(), std::back_inserter(json["parts"]), Describe);
  // A file's name need not be UTF-8.
  out << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

void
WriteHistoryHeader(std::ostream & out)
{
  out.precision(10);
  out << "iteration,energy,curvature,total_variation,fidelity,relative_change,tile\n";
}

void
WriteHistoryRow(std::ostream & out, const Run & run)
{
  const Energy energy = run.ComputeEnergy();
  out << run.Current().iterations << ',' << energy.Total() << ',' << energy.curvature << ',' << energy.totalVariation
      << ',' << energy.fidelity << ',' << run.Current().relativeChange << ',' << run.Current().tiles << '\n';
}
} // namespace itk::tnc::detail
