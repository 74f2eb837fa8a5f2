#ifndef itkTNCRule_h
#define itkTNCRule_h

#include "noise/itkTNCNoise.h"

// The automatic rule: the logarithm of each term is linear in the features. benchmark/fit_rule.py fits the table.
namespace itk::tnc::detail
{
using Features = std::array<double, 12>;

/** The logarithms of alpha, beta, the intensity scale, the width and the starting edge, in units of the noise. */
using Terms = std::array<double, 5>;

Features
FeaturesOf(const Noise & noise);

/** 0 for a plane and 1 for a volume. Thick slices lie between the two rules, and a line a little beyond the plane's. */
double
DepthOf(const Geometry & geometry);

double
LargestWidth(const Geometry & geometry);

Terms
TermsFor(const Settings & settings, const Geometry & geometry, const Noise & noise);

/** Sets the weights of a model whose sigma is known. */
void
ApplyTerms(const Terms & terms, const Settings & settings, const Geometry & geometry, Model & model);
} // namespace itk::tnc::detail

#endif
