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
#include "DenoiseFiles.h"

#include "Aligned.h"
#include "DenoiseOptions.h"
#include "Messages.h"
#include "NoData.h"
#include "Psf.h"
#include "formats/Text.h"

namespace itk::tnc::detail
{
DenoiseFiles::DenoiseFiles(const DenoiseOptions & options)
  : m_Input(options.input, options.series, options.output)
{
  this->DescribeInput(options);
  std::vector<const Input *> inputs{ &m_Input };
  for (const auto & [path, input] : { std::pair(&options.mask, &m_Mask),
                                      std::pair(&options.noiseMap, &m_NoiseMap),
                                      std::pair(&options.psf, &m_Psf) })
  {
    if (!path->empty())
    {
      inputs.push_back(&input->emplace(*path));
    }
  }
  this->OpenOutputs(options);

  std::vector<fs::path> others = m_NoiseMapOutput ? m_NoiseMapOutput->Targets() : std::vector<fs::path>();
  for (const std::string * path : { &options.preview, &options.report, &options.history })
  {
    if (!path->empty())
    {
      others.emplace_back(*path);
    }
  }
  RequireDistinctFiles(inputs, *m_Output, others);

  for (size_t i = 0; i < m_Input.Headers().size(); ++i)
  {
    const Header & header = m_Input.Headers()[i];
    ImageJob &     job = m_Jobs.emplace_back(ImageJob{ m_Input.GetImage(i, header),
                                                   nullptr,
                                                   nullptr,
                                                   *m_Output,
                                                   i,
                                                   i == 0 && m_NoiseMapOutput ? &*m_NoiseMapOutput : nullptr,
                                                   i == 0 && m_Preview ? &*m_Preview : nullptr });
    job.blur = this->BlurOf(options, header);
    job.noiseMap = m_NoiseMap ? this->Fit(*m_NoiseMap, i, false) : nullptr;
    job.mask = m_Mask ? this->Fit(*m_Mask, i, true) : nullptr;
    if (m_Mask && !job.mask)
    {
      job.mask = EmptyMask(header);
    }
  }
}

void
DenoiseFiles::DescribeInput(const DenoiseOptions & options)
{
  std::vector<std::string> warnings = m_Input.GetContainer().warnings;
  std::vector<Header> &    headers = m_Input.Headers();
  const size_t             rank = headers[0].axes.size();
  for (Header & header : headers)
  {
    if (options.axes && header.axes.size() == rank)
    {
      header = options.axes->ApplyTo(header);
    }
    if (options.noData)
    {
      header.SetNoData(*options.noData);
    }
    if (const Scalar type = options.outputType.value_or(header.type); !NoDataFits(header, type))
    {
      const std::string fault =
        "the no-data value " + ToText(header.noData->first) + " does not fit pixels of " + ScalarNames().at(type);
      if (options.noData)
      {
        throw std::runtime_error(fault + "; choose another --no-data or --output-type");
      }
      warnings.push_back(fault + ", so it marks nothing in the result");
    }
    if (header.axesAreUnknown)
    {
      warnings.emplace_back("it does not say what its axes are, so each plane is filtered alone; --axes names them");
    }
  }
  this->Warn(options.input, warnings);
}

void
DenoiseFiles::OpenOutputs(const DenoiseOptions & options)
{
  std::vector<Header> results = m_Input.Headers();
  for (Header & result : results)
  {
    result.retyped = options.outputType.has_value();
    result.type = options.outputType.value_or(result.type);
    // The user knows of this value, and that no file will mark it.
    result.noData = options.noData && !m_Input.IsLike(options.output) ? std::nullopt : result.noData;
  }
  this->Warn(options.output, m_Output.emplace(options.output, results, &m_Input).Warnings());
  if (!options.noiseMapOutput.empty())
  {
    const Header map = m_Input.GetHeader().ForMap();
    // In a copy of a picture, the map's channels would pass for colours and alpha.
    m_NoiseMapOutput.emplace(
      options.noiseMapOutput, std::vector{ map }, map.Count(Axis::Kind::Channel) == 1 ? &m_Input : nullptr);
    this->Warn(options.noiseMapOutput, m_NoiseMapOutput->Warnings());
    if (results.size() > 1)
    {
      this->Warn(options.noiseMapOutput, { "it is that of the input's main image alone" });
    }
  }
  if (!options.preview.empty())
  {
    m_Preview.emplace(options.preview, m_Input.GetHeader());
  }
}

std::unique_ptr<InputImage>
DenoiseFiles::Fit(const Input & other, size_t number, bool isMask)
{
  const Header &    image = m_Input.Headers()[number];
  const std::string what = isMask ? "mask" : "noise map";
  const Offset      channels = other.GetHeader().Count(Axis::Kind::Channel);
  const Offset      most = isMask ? 1 : image.Count(Axis::Kind::Channel);
  try
  {
    if (channels != 1 && channels != most)
    {
      throw std::runtime_error("the " + what + ' ' + Quote(other.Path()) + " has " + std::to_string(channels) +
                               " channels, not 1" + (most > 1 ? " or " + std::to_string(most) : ""));
    }
    return Align(other, image, what, isMask);
  }
  catch (const std::runtime_error &)
  {
    if (number == 0)
    {
      throw;
    }
    this->Warn(other.Path(),
               { std::string("the input's images on other grids ") +
                 (isMask ? "are left unfiltered" : "have their noise estimated") });
    return nullptr;
  }
}

PointSpread
DenoiseFiles::BlurOf(const DenoiseOptions & options, const Header & image)
{
  if (!options.settings.Deblurs())
  {
    return {};
  }
  Settings settings = options.settings;
  settings.blur = m_Psf ? ReadPsf(*m_Psf, image) : GaussianPsf(options.psfWidths, settings, image);
  ValidateBlur(settings, image.GetLayout());
  if (m_Psf && !HaveSpacings(m_Psf->GetHeader(), image) &&
      m_Psf->GetHeader().GetLayout().spacing != image.GetLayout().spacing)
  {
    this->Warn(options.psf, { "only one of it and the input has a spacing, so its pixels are taken for the input's" });
  }
  if (settings.blur.values.size() == 1)
  {
    this->Warn(options.input, { "the blur is less than one of its pixels, so it is only denoised" });
  }
  return settings.blur;
}

void
DenoiseFiles::Warn(const std::string & path, const std::vector<std::string> & warnings)
{
  for (const std::string & warning : warnings)
  {
    const std::string line = Quote(path) + ": " + warning;
    if (std::find(m_Warnings.begin(), m_Warnings.end(), line) == m_Warnings.end())
    {
      m_Warnings.push_back(line);
    }
  }
}

std::string
DenoiseFiles::Explain() const
{
  const size_t more = m_Jobs.size() - 1;
  return m_Input.GetHeader().Explain() +
         (more ? ", and " + std::to_string(more) + (more > 1 ? " more images" : " more image") : "");
}

void
DenoiseFiles::Finish()
{
  m_Output->Finish();
  if (m_NoiseMapOutput)
  {
    m_NoiseMapOutput->Finish();
  }
  if (m_Preview)
  {
    m_Preview->Draw();
  }
}

void
DenoiseFiles::Commit() const
{
  m_Output->Commit();
  if (m_NoiseMapOutput)
  {
    m_NoiseMapOutput->Commit();
  }
  if (m_Preview)
  {
    m_Preview->Commit();
  }
}
} // namespace itk::tnc::detail
