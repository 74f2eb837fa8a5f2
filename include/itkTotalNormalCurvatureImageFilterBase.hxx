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
#ifndef itkTotalNormalCurvatureImageFilterBase_hxx
#define itkTotalNormalCurvatureImageFilterBase_hxx

#include "itkTotalNormalCurvatureImageFilterBase.h"
#include "detail/itkTNCMultiThreaderExecutor.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage>
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::TotalNormalCurvatureImageFilterBase(
  tnc::detail::Method method,
  bool                doublePrecision)
{
  m_Settings.method = method;
  m_Settings.doublePrecision = doublePrecision;
  m_Outcome.converged = false;
  this->AddOptionalInputName("MaskImage", 1);
  this->AddOptionalInputName("NoiseMap", 2);
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::VerifyPreconditions() const
{
  Superclass::VerifyPreconditions();
  tnc::detail::WithITKExceptions(this->GetNameOfClass(), [this] { tnc::detail::Validate(m_Settings); });
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::VerifyInputInformation() const
{
  const InputImageType & input = *this->GetInput();
  const auto &           region = input.GetLargestPossibleRegion();
  for (const char * name : CompanionNames)
  {
    const auto * const image = this->GetCompanion(name);
    if (image && !tnc::detail::LieTogether<ImageDimension>(
                   input, *image, this->GetCoordinateTolerance(), this->GetDirectionTolerance()))
    {
      itkExceptionMacro("Inputs do not occupy the same physical space! "
                        << name << " has origin " << image->GetOrigin() << ", spacing " << image->GetSpacing()
                        << " and direction\n"
                        << image->GetDirection() << "and the input has origin " << input.GetOrigin() << ", spacing "
                        << input.GetSpacing() << " and direction\n"
                        << input.GetDirection());
    }
    if (image && image->GetLargestPossibleRegion() != region)
    {
      itkExceptionMacro(<< name << " is on another grid: it has size " << image->GetLargestPossibleRegion().GetSize()
                        << " from index " << image->GetLargestPossibleRegion().GetIndex() << ", and the input has size "
                        << region.GetSize() << " from index " << region.GetIndex());
    }
  }
}

template <typename TInputImage, typename TOutputImage>
auto
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetCompanion(const char * name) const
  -> ImageBase<ImageDimension> *
{
  auto * const input = const_cast<DataObject *>(this->ProcessObject::GetInput(name));
  auto * const image = dynamic_cast<ImageBase<ImageDimension> *>(input);
  if (input && !(image && tnc::detail::ViewOfScalars(*image)))
  {
    itkExceptionMacro(<< name << " must be an itk::Image of scalars, with the input's dimension");
  }
  return image;
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GenerateInputRequestedRegion()
{
  using namespace tnc::detail;
  auto & input = const_cast<InputImageType &>(*this->GetInput());
  WithITKExceptions(this->GetNameOfClass(), [&] {
    const Box wanted = BoxOf(input, this->GetOutput()->GetRequestedRegion());
    // Before the survey the halo is a guess, and GenerateData asks for what is lacking.
    const bool surveyed = m_ModelsTime == this->GetValuesTime();
    const Box  needed = InputRegion(m_Settings, LayoutOf(input), surveyed ? m_Models : std::vector<Model>(), wanted);
    input.SetRequestedRegion(RegionOf(input, needed));
  });
  for (const char * name : CompanionNames)
  {
    if (auto * const image = this->GetCompanion(name))
    {
      image->SetRequestedRegion(input.GetRequestedRegion());
    }
  }
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GenerateData()
{
  using namespace tnc::detail;
  const InputImageType & input = *this->GetInput();
  OutputImageType &      output = *this->GetOutput();
  if (output.GetNumberOfComponentsPerPixel() != input.GetNumberOfComponentsPerPixel())
  {
    itkExceptionMacro("The output's pixels have " << output.GetNumberOfComponentsPerPixel()
                                                  << " components, but the input's have "
                                                  << input.GetNumberOfComponentsPerPixel());
  }
  m_Outcome = {};
  m_Outcome.converged = false;
  try
  {
    WithITKExceptions(this->GetNameOfClass(), [&] {
      auto source = this->MakeSource();
      this->UpdateModels(source);
      this->AllocateOutputs();

      MemorySink            sink(ViewOf(output));
      MultiThreaderExecutor executor(*this->GetMultiThreader(), this->GetNumberOfWorkUnits());
      Run                   run(
        m_Settings, LayoutOf(input), m_Models, BoxOf(output, output.GetRequestedRegion()), source, sink, executor);
      this->Iterate(run);
    });
  }
  catch (...)
  {
    // A half-written buffer could pass for an up-to-date one.
    m_Run = nullptr;
    output.ReleaseData();
    throw;
  }
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::Iterate(tnc::detail::Run & run)
{
  const auto report = [&] {
    this->UpdateProgress(static_cast<float>(run.Progress()));
    if (this->GetAbortGenerateData())
    {
      throw ProcessAborted(__FILE__, __LINE__);
    }
  };
  const auto announce = [&] {
    m_Outcome.iterations = run.Current().iterations;
    this->InvokeEvent(IterationEvent());
  };
  m_Run = &run;
  report();
  run.Complete(report, this->HasObserver(IterationEvent()) ? std::function(announce) : nullptr);
  m_Run = nullptr;
  m_Outcome = run.Overall();
  if (const std::string notice = NoticeOf(m_Outcome, m_Notice); notice != m_Notice)
  {
    m_Notice = notice;
    itkWarningMacro(<< NoticeOf(m_Outcome));
  }
  this->UpdateProgress(1.0F);
}

template <typename TInputImage, typename TOutputImage>
ModifiedTimeType
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetValuesTime() const
{
  // An input's own time moves with each piece that is made of it, which changes none of its values.
  ModifiedTimeType time = this->GetMTime();
  for (const auto & input : const_cast<Self *>(this)->GetInputs())
  {
    if (input)
    {
      const ModifiedTimeType edited = input->GetMTime() > input->GetUpdateMTime() ? input->GetMTime() : 0;
      time = std::max({ time, input->GetPipelineMTime(), edited });
    }
  }
  return time;
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::UpdateModels(tnc::detail::Source & source)
{
  using namespace tnc::detail;
  const InputImageType & input = *this->GetInput();
  const Layout           layout = LayoutOf(input);
  const Box              wanted = BoxOf(input, this->GetOutput()->GetRequestedRegion());
  if (const ModifiedTimeType time = this->GetValuesTime(); time != m_ModelsTime)
  {
    MultiThreaderExecutor executor(*this->GetMultiThreader(), this->GetNumberOfWorkUnits());
    m_Models = ChooseModels(m_Settings, layout, source, InputRegion(m_Settings, layout, {}, wanted).Pixels(), executor);
    m_ModelsTime = time;
    m_Notice = NoticeOf(m_Settings, layout, m_Models, ScalarOf<ComponentOf<OutputImageType>>());
    if (!m_Notice.empty())
    {
      itkWarningMacro(<< m_Notice);
    }
  }
  source.Read(InputRegion(m_Settings, layout, m_Models, wanted));
}

template <typename TInputImage, typename TOutputImage>
auto
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetNoiseMapUsed(unsigned int channel) ->
  typename NoiseMapImageType::Pointer
{
  using namespace tnc::detail;
  if (m_Models.empty() || !this->GetInput() || m_ModelsTime != this->GetValuesTime())
  {
    itkExceptionMacro("The noise map is that of the last update: call Update() first");
  }
  const InputImageType & input = *this->GetInput();
  const Layout           layout = LayoutOf(input);
  if (channel >= layout.channels)
  {
    itkExceptionMacro("There is no channel " << channel << ": the input has " << layout.channels);
  }
  const auto & region = this->GetOutput()->GetBufferedRegion();
  auto         map = NoiseMapImageType::New();
  map->CopyInformation(&input);
  map->SetBufferedRegion(region.GetNumberOfPixels() > 0 ? region : input.GetLargestPossibleRegion());
  map->SetRequestedRegion(map->GetBufferedRegion());
  map->Allocate();
  WithITKExceptions(this->GetNameOfClass(), [&] {
    auto source = this->MakeSource();
    View view = ViewOf(*map);
    view.channelStride = 0;
    MemorySink            sink(view);
    MultiThreaderExecutor executor(*this->GetMultiThreader(), this->GetNumberOfWorkUnits());
    Run(m_Settings, layout, m_Models, view.box, source, sink, executor).WriteNoiseMap(channel);
  });
  return map;
}

template <typename TInputImage, typename TOutputImage>
const tnc::detail::Model &
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetModel(SizeValueType part) const
{
  if (part >= m_Models.size())
  {
    itkExceptionMacro("There is no part " << part << ": the last update had " << m_Models.size());
  }
  return m_Models[part];
}

template <typename TInputImage, typename TOutputImage>
tnc::detail::Model
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetFirstModel() const
{
  return m_Models.empty() ? tnc::detail::Model{ 0.0, tnc::detail::manual::Alpha, tnc::detail::manual::Beta }
                          : m_Models.front();
}

template <typename TInputImage, typename TOutputImage>
tnc::detail::Energy
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::GetEnergyTerms() const
{
  if (m_Run)
  {
    return m_Run->ComputeEnergy();
  }
  if (!m_Outcome.energy)
  {
    itkExceptionMacro("The energy was not computed: call ComputeEnergyOn() before the update");
  }
  return *m_Outcome.energy;
}

template <typename TInputImage, typename TOutputImage>
void
TotalNormalCurvatureImageFilterBase<TInputImage, TOutputImage>::PrintSelf(std::ostream & os, Indent indent) const
{
  Superclass::PrintSelf(os, indent);
  for (const std::string & line : tnc::detail::DescribeParameters(m_Settings))
  {
    os << indent << line << std::endl;
  }
  os << indent << "ElapsedIterations: " << this->GetElapsedIterations() << std::endl;
  os << indent << "RelativeChange: " << this->GetRelativeChange() << std::endl;
  os << indent << "Converged: " << (this->GetConverged() ? "true" : "false") << std::endl;
}
} // namespace itk

#endif
