#ifndef itkTotalNormalCurvatureImageFilter_hxx
#define itkTotalNormalCurvatureImageFilter_hxx

#include "itkTotalNormalCurvatureImageFilter.h"

namespace itk
{
template <typename TInputImage, typename TOutputImage, typename TInternalPrecision>
void
TotalNormalCurvatureImageFilter<TInputImage, TOutputImage, TInternalPrecision>::PrintSelf(std::ostream & os,
                                                                                          Indent         indent) const
{
  Superclass::PrintSelf(os, indent);
  const tnc::detail::Settings & settings = this->m_Settings;
  Superclass::PrintOptional(os, indent, "Tau", settings.Tau);
  os << indent << "Eta: " << settings.Eta << std::endl;
  os << indent << "UseAcceleration: " << (settings.UseAcceleration ? "On" : "Off") << std::endl;
  os << indent << "Initialization: " << settings.Initialization << std::endl;
  os << indent << "InitialSmoothing: " << settings.InitialSmoothing << std::endl;
  os << indent << "FixedPointRelaxation: " << settings.FixedPointRelaxation << std::endl;
  os << indent << "FixedPointTolerance: " << settings.FixedPointTolerance << std::endl;
  os << indent << "MaximumNumberOfFixedPointIterations: " << settings.MaximumNumberOfFixedPointIterations << std::endl;
  os << indent << "HessianTolerance: " << settings.HessianTolerance << std::endl;
  os << indent << "MaximumNumberOfHessianIterations: " << settings.MaximumNumberOfHessianIterations << std::endl;
}
} // namespace itk

#endif
