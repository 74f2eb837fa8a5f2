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
#ifndef itkTNCKernels_h
#define itkTNCKernels_h

#include "image/itkTNCField.h"

namespace itk::tnc::detail
{
constexpr double Pi = 3.14159265358979323846;

/** The rows of scratch that FastSubsteps and SplittingSubsteps need: one for each point of the 3D stencil. */
inline Offset
SubstepScratchLength(const Grid & grid)
{
  return 13 * (grid.PaddedWidth() + 2 * MaximumLanes);
}

/** What adapts the regulariser to each pixel. Either may be null. */
template <typename T>
struct Guide
{
  const Field<T> * level{ nullptr }; // multiplies alpha, beta and the intensity scale
  const Field<T> * trend{ nullptr }; // a field for each axis, which slopes are measured from
};

template <typename T>
struct DiffusionArguments
{
  const Field<T> * from;
  Guide<T>         guide;
  unsigned int     axis;
  Offset           stride;
  T                rate;
  T                edge; // 0 for none
};

template <typename T>
struct FastArguments
{
  Guide<T>         guide;
  const Field<T> * solution;
  const Field<T> * residual;
  T *              multipliers;        // Either these,
  int32_t *        compactMultipliers; // or the same in 16-bit fixed point, two in a word.
  bool             first;              // The multipliers count as zero, whatever their memory holds.
  const uint8_t *  wholeRows;          // whether a row of the solution has no missing pixel
  T                gradientBound;      // beta / gamma
  T                curvatureBound;     // alpha pi / (L gamma)
  T                gradientPenalty;    // r1 / gamma
  T                hessianPenalty;     // r2 / gamma
  T                relaxation;

  /** How far relaxation can carry a multiplier, over its bound. */
  T
  Overshoot() const
  {
    return relaxation / (2 - relaxation);
  }
};

template <typename T>
struct FixedPointArguments
{
  T            weight; // tau alpha pi / (L eta)
  T            relaxation;
  T            tolerance;
  unsigned int iterations;
  T            largestBend{ std::numeric_limits<T>::max() };
};

template <typename T>
struct SplittingArguments
{
  Guide<T>               guide;
  const Field<T> *       solution;  // u
  const Field<T> *       slopes;    // p^{n-1/4}, a field for each axis
  const Field<T> *       residuals; // likewise
  T *                    multipliers;
  T                      multiplierScale; // tau over the previous step's tau
  FixedPointArguments<T> fixedPoint;
  T                      curvatureBound; // tau alpha pi / L
  T                      hessianTolerance;
  unsigned int           hessianIterations;
  T                      shrinkage; // tau beta / eta
  T                      inverseEta;
};

/** How a line of samples continues beyond its ends. */
enum class Symmetry : uint8_t
{
  Periodic,
  Even, // Mirrored half a step outside: Neumann.
  Odd   // Zero at -1 and at the last sample, and negated beyond: a Neumann field's difference along this axis.
};

/** The sample, with its sign, that stands at any index of a continued line. */
struct Sample
{
  Offset index;
  int    sign;
};

inline Offset
PeriodOf(Symmetry symmetry, Offset size)
{
  return symmetry == Symmetry::Periodic ? size : 2 * size;
}

inline Sample
Continue(Symmetry symmetry, Offset size, Offset index)
{
  const Offset i = Wrap(index, PeriodOf(symmetry, size));
  if (symmetry == Symmetry::Odd && (i + 1) % size == 0)
  {
    return { 0, 0 };
  }
  if (i < size)
  {
    return { i, 1 };
  }
  return symmetry == Symmetry::Even ? Sample{ 2 * size - 1 - i, 1 } : Sample{ 2 * size - 2 - i, -1 };
}

template <typename T>
struct ColumnArguments
{
  static constexpr Offset MaximumWidth = 256;

  const Field<T> * spectra;
  const T *        symbol;   // of K within a slice
  T                weight;   // c
  T                coupling; // c / step^2 along the slowest axis
  T                scale;    // multiplies the solution
  unsigned int     order;
  Offset           reach;
  Symmetry         symmetry;
};

template <typename T>
struct NeighbourArguments
{
  const T *                given;
  T                        coefficient;
  const T *                row; // with ghosts
  std::array<const T *, 2> slices;
  std::array<const T *, 2> rows; // within a volume's slice
  std::array<T, 3>         shares;
};

struct BlockStatistics
{
  double mean;
  double lowest;
  double highest;
  double unit; // the largest deviation, or 0
  double squares;
  size_t atLowest;
  size_t atHighest;
};

/** The vector code for one dimension and precision. Each function handles the row (y, z), or the row it is given;
 * src/kernels has the formulas. */
template <typename T>
struct Kernels
{
  void (*Diffuse)(const DiffusionArguments<T> &, T * to, Offset y, Offset z);
  void (*FastSubsteps)(const FastArguments<T> &, Offset y, Offset z, T * scratch);
  double (*Relax)(const T * data, const T * increment, T factor, T * solution, T * residual, Offset width);

  void (*SplittingSubsteps)(const SplittingArguments<T> &, Offset y, Offset z, T * scratch);
  void (*Difference)(const Field<T> & from, T * to, unsigned int axis, Offset y, Offset z);
  void (*FidelityResidual)(const Field<T> & data,
                           const Field<T> & solution,
                           const Field<T> * slopes,
                           T                weight,
                           T *              residual,
                           Offset           y,
                           Offset           z);
  double (*Advance)(const T * increment, T momentum, T * current, T * extrapolated, T * residual, Offset width);

  std::array<double, 3> (*EnergySums)(const Field<T> & data,
                                      const Field<T> & solution,
                                      const Guide<T> &,
                                      Offset begin,
                                      Offset end,
                                      Offset y,
                                      Offset z);
  std::array<double, 3> (*Moments)(const T * row, Offset width);

  void (*Interleave)(const T * real, const T * imaginary, T * complex, Offset count);
  void (*Deinterleave)(const T * complex, T * real, T * imaginary, Offset count);
  void (*SolveColumns)(const ColumnArguments<T> &, Offset first, Offset width);
  void (*AddNeighbours)(const NeighbourArguments<T> &, T * to, Offset width);

  void (*MultiplyMatrices)(const T * left, const T * right, T * product);
  BlockStatistics (*MeasureBlock)(const double * pixels, double * deviations);
};

/** The kernels for the widest vector instructions that this CPU has. */
template <typename T>
Kernels<T>
SelectKernels(unsigned int dimension);
template <>
Kernels<float>
SelectKernels<float>(unsigned int dimension);
template <>
Kernels<double>
SelectKernels<double>(unsigned int dimension);
} // namespace itk::tnc::detail

#endif
