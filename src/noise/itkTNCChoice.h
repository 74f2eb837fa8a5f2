#ifndef itkTNCChoice_h
#define itkTNCChoice_h

#include "detail/itkTNCModel.h"
#include "noise/itkTNCSurvey.h"

namespace itk::tnc::detail
{
/** Throws InvalidParameter unless NoiseSigma has no value, one, one for each channel or one for each part. */
void
ValidateSigmas(const Settings & settings, const Layout & layout);

/** What no pixel has a say in: gamma and tau, and the weights if they are manual. */
Model
PlainModel(const Settings & settings, const Geometry & geometry);

/** The models of one frame's channels, from a survey of each but an alpha channel. */
std::vector<Model>
ChooseModels(const Settings & settings, const Layout & layout, Offset frame, const std::vector<Survey> & surveys);
} // namespace itk::tnc::detail

#endif
