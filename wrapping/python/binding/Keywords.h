#ifndef Keywords_h
#define Keywords_h

#include "detail/itkTNCCurvature.h"
#include "detail/itkTNCSettings.h"

#include <pybind11/pybind11.h>

namespace itk::tnc::detail
{
/** A setter's name as ITK's Python spells it in a keyword: NoiseSigma becomes noise_sigma. */
std::string
KeywordOf(const std::string & parameter);

/** Settings with the one thing that an ITK filter inherits. */
template <typename TSettings>
struct Keywords
{
  TSettings    settings;
  unsigned int workers;
};

/** A value of None keeps the default. An unknown keyword, or a value of the wrong type, is a TypeError. */
Keywords<Settings>
ReadKeywords(Method method, const pybind11::dict & keywords);

/** Of both filters. The tests hold the functions' signatures to these. */
pybind11::dict
DefaultKeywords();

Keywords<CurvatureSettings>
ReadCurvatureKeywords(const pybind11::dict & keywords);
} // namespace itk::tnc::detail

#endif
