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
// Highway compiles this file, and the kernels that it includes, once for each vector target.
#include "kernels/itkTNCKernels.h"

#include "kernels/itkTNCTargets.h"

#include <cmath>
#include <numeric>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/itkTNCKernels.cxx"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::tnc::detail::HWY_NAMESPACE
{
#include "kernels/itkTNCVector.inc"
#include "kernels/itkTNCDifferences.inc"
#include "kernels/itkTNCGuide.inc"
#include "kernels/itkTNCSubsteps.inc"
#include "kernels/itkTNCDiffusionKernel.inc"
#include "kernels/itkTNCFastKernels.inc"
#include "kernels/itkTNCSplittingKernels.inc"
#include "kernels/itkTNCEnergyKernel.inc"
#include "kernels/itkTNCPoissonKernels.inc"
#include "kernels/itkTNCPatchKernel.inc"

template <typename T, unsigned int D>
constexpr Kernels<T> Table{ &Diffuse<T>,          &FastSubsteps<T, D>,     &Relax<T>,        &SplittingRow<T, D>::Run,
                            &Difference<T>,       &FidelityResidual<T, D>, &Advance<T>,      &EnergySums<T, D>,
                            &Moments<T>,          &Interleave<T>,          &Deinterleave<T>, &SolveColumns<T>,
                            &AddNeighbours<T, D>, &MultiplyMatrices<T>,    &MeasureBlock };

Kernels<float>
FloatKernels(unsigned int dimension)
{
  return dimension == 2 ? Table<float, 2> : Table<float, 3>;
}

Kernels<double>
DoubleKernels(unsigned int dimension)
{
  return dimension == 2 ? Table<double, 2> : Table<double, 3>;
}
} // namespace itk::tnc::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::tnc::detail
{
HWY_EXPORT(FloatKernels);
HWY_EXPORT(DoubleKernels);

template <>
Kernels<float>
SelectKernels<float>(unsigned int dimension)
{
  return HWY_DYNAMIC_DISPATCH(FloatKernels)(dimension);
}

template <>
Kernels<double>
SelectKernels<double>(unsigned int dimension)
{
  return HWY_DYNAMIC_DISPATCH(DoubleKernels)(dimension);
}
} // namespace itk::tnc::detail
#endif
