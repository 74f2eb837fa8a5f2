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
#ifndef itkTNCMatrix_h
#define itkTNCMatrix_h

#include <cstddef>
#include <vector>

namespace itk::tnc::detail
{
/** A small square matrix, for the covariances of a few channels. */
class Matrix
{
public:
  explicit Matrix(size_t size, double diagonal = 0);

  size_t
  Size() const
  {
    return m_Size;
  }

  double &
  operator()(size_t row, size_t column)
  {
    return m_Values[row * m_Size + column];
  }

  double
  operator()(size_t row, size_t column) const
  {
    return m_Values[row * m_Size + column];
  }

  Matrix
  operator*(const Matrix & other) const;

  Matrix
  Transposed() const;

  /** Of a symmetric matrix, as columns, by Jacobi's rotations. With `shares`, each pair of axes turns only by that
   * share of its angle, which leads continuously from the identity to the eigenvectors. */
  Matrix
  Eigenvectors(const Matrix * shares = nullptr) const;

  /** Of a symmetric, positive definite matrix. */
  Matrix
  Power(double exponent) const;

private:
  size_t              m_Size;
  std::vector<double> m_Values;
};
} // namespace itk::tnc::detail

#endif
