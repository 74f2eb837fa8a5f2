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
