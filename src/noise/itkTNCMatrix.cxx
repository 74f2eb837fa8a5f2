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
#include "noise/itkTNCMatrix.h"

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
Matrix
Rotation(size_t size, size_t p, size_t q, double angle)
{
  Matrix rotation(size, 1);
  rotation(p, p) = rotation(q, q) = std::cos(angle);
  rotation(q, p) = std::sin(angle);
  rotation(p, q) = -std::sin(angle);
  return rotation;
}
} // namespace

Matrix::Matrix(size_t size, double diagonal)
  : m_Size(size)
  , m_Values(size * size)
{
  for (size_t i = 0; i < size; ++i)
  {
    (*this)(i, i) = diagonal;
  }
}

Matrix
Matrix::operator*(const Matrix & other) const
{
  Matrix product(m_Size);
  for (size_t i = 0; i < m_Values.size(); ++i)
  {
    for (size_t k = 0; k < m_Size; ++k)
    {
      product.m_Values[i] += (*this)(i / m_Size, k) * other(k, i % m_Size);
    }
  }
  return product;
}

Matrix
Matrix::Transposed() const
{
  Matrix transposed(m_Size);
  for (size_t i = 0; i < m_Values.size(); ++i)
  {
    transposed(i % m_Size, i / m_Size) = m_Values[i];
  }
  return transposed;
}

Matrix
Matrix::Eigenvectors(const Matrix * shares) const
{
  Matrix remaining = *this;
  Matrix vectors(m_Size, 1);
  for (int sweep = 0; sweep < 8; ++sweep)
  {
    for (size_t p = 0; p < m_Size; ++p)
    {
      for (size_t q = p + 1; q < m_Size; ++q)
      {
        if (std::abs(remaining(p, q)) > 1e-14 * (std::abs(remaining(p, p)) + std::abs(remaining(q, q))))
        {
          const double angle = std::atan(2 * remaining(p, q) / (remaining(p, p) - remaining(q, q))) / 2;
          const Matrix rotation = Rotation(m_Size, p, q, angle);
          remaining = rotation.Transposed() * remaining * rotation;
          vectors = vectors * (shares ? Rotation(m_Size, p, q, angle * (*shares)(p, q)) : rotation);
        }
      }
    }
  }
  return vectors;
}

Matrix
Matrix::Power(double exponent) const
{
  const Matrix vectors = this->Eigenvectors();
  const Matrix values = vectors.Transposed() * *this * vectors;
  Matrix       powers(m_Size);
  for (size_t i = 0; i < m_Size; ++i)
  {
    powers(i, i) = std::pow(std::fmax(values(i, i), 1e-3), exponent);
  }
  return vectors * powers * vectors.Transposed();
}
} // namespace itk::tnc::detail
