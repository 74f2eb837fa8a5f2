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
#ifndef itkTNCConvolver_h
#define itkTNCConvolver_h

#include "image/itkTNCTeam.h"
#include "kernels/itkTNCKernels.h"
#include "solvers/itkTNCTransform.h"

#include <complex>
#include <optional>

namespace itk::tnc::detail
{
/** Applies operators that are diagonal in a periodic grid's Fourier basis, and built from a blur H and from K, to two
 * real fields at once. They travel as the parts of one complex field. */
template <typename T>
class Convolver
{
public:
  using Complex = std::complex<T>;

  /** Fills the rows (y, z) of the two fields. */
  using Producer = std::function<void(Offset, Offset, T *, T *)>;

  /** Receives them, padded to whole vectors. */
  using Consumer = std::function<void(Offset, Offset, const T *, const T *)>;

  /** The next length that FFTW transforms quickly. */
  static Offset
  FriendlyLength(Offset length);

  static size_t
  Bytes(const Grid & grid, unsigned int workers);

  /** The kernel comes as the first field, with its centre at the origin. */
  Convolver(const Grid & grid, const Producer & kernel, const Team & team, Arena & arena);

  /** Calls change(first, second, H, K) on the two fields' coefficients, for one of each two opposite frequencies. */
  template <typename TChange>
  void
  Apply(const Producer & produce, const TChange & change, const Consumer & consume) const
  {
    this->Forward(produce);
    const auto [width, height, depth] = m_Grid.size;
    const T half = static_cast<T>(0.5 / static_cast<double>(width * height * depth));
    m_Team.ForEach(HalfRows(m_Grid), [&, width = width, height = height, depth = depth](Offset row, unsigned int) {
      const Offset          facing = Wrap(-(row % height), height) + Wrap(-(row / height), depth) * height;
      const T               across = m_Symbols[1][row % height] + m_Symbols[2][row / height];
      Complex * const       own = this->Row(row);
      Complex * const       other = this->Row(facing);
      const Complex * const blur = m_Blur.get() + row * width;
      const T * const       along = m_Symbols[0].data();
      const auto            step = [=](Offset x, Offset opposite) {
        const Complex a = half * own[x];
        const Complex b = half * other[opposite];
        Complex       first(a.real() + b.real(), a.imag() - b.imag());
        Complex       second(a.imag() + b.imag(), b.real() - a.real());
        change(first, second, blur[x], along[x] + across);
        own[x] = { first.real() - second.imag(), first.imag() + second.real() };
        other[opposite] = { first.real() + second.imag(), second.real() - first.imag() };
      };
      if (facing >= row)
      {
        step(0, 0);
        for (Offset x = 1; x < (facing > row ? width : width / 2 + 1); ++x)
        {
          step(x, width - x);
        }
      }
    });
    this->Inverse(consume);
  }

  /** Without the checks for infinities that keep the standard product from being inlined. */
  static Complex
  Times(Complex a, Complex b)
  {
    return { a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real() };
  }

private:
  /** These come first, and hold one of each two opposite frequencies. */
  static Offset
  HalfRows(const Grid & grid)
  {
    return (grid.Slices() / 2 + 1) * grid.RowsPerSlice();
  }

  Complex *
  Row(Offset row) const
  {
    return m_Values.get() + row * m_Grid.PaddedWidth();
  }

  void
  Forward(const Producer & produce) const;

  void
  Inverse(const Consumer & consume) const;

  /** Along x, by transformRow(y, z, scratch), and along y. */
  void
  TransformPlanes(bool inverse, const std::function<void(Offset, Offset, T *)> & transformRow) const;

  /** Along y or z. */
  void
  TransformAcross(unsigned int axis, bool inverse) const;

  /** A bundle of those lines, which start in the row `first`, through a worker's cache. */
  void
  TransformColumns(unsigned int axis, bool inverse, Offset first, Offset column, T * scratch) const;

  const Grid                                                m_Grid;
  const Team &                                              m_Team;
  const Kernels<T>                                          m_Kernels;
  const Buffer<Complex>                                     m_Values;
  const Buffer<Complex>                                     m_Blur;
  const Scratch<T>                                          m_Scratch;
  std::array<std::vector<T>, 3>                             m_Symbols;    // of K along each axis
  std::array<std::array<std::optional<Transform<T>>, 2>, 3> m_Transforms; // along each axis, forward and back
};
} // namespace itk::tnc::detail

#endif
