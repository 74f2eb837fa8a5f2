#ifndef itkTotalNormalCurvatureEnums_h
#define itkTotalNormalCurvatureEnums_h

#include <cstdint>
#include <iosfwd>

namespace itk
{
/** \class TotalNormalCurvatureEnums
 * \brief The enumerations of the TotalNormalCurvature module.
 * \ingroup TotalNormalCurvature
 */
class TotalNormalCurvatureEnums
{
public:
  /** What lies beyond the faces of the image: its mirror image, or the opposite face. */
  enum class Boundary : uint8_t
  {
    Neumann = 0,
    Periodic = 1
  };

  /** Where the splitting loop starts: at the input, or at a linearly smoothed copy of it. */
  enum class Initialization : uint8_t
  {
    Direct = 0,
    Smoothed = 1
  };

  /** What automatic mode takes the noise to be: a level that may vary with brightness and position, one level, or the
   * noise of MR magnitudes, whose bias is then removed too. */
  enum class NoiseModel : uint8_t
  {
    Auto = 0,
    Uniform = 1,
    Rician = 2
  };

  /** Which curvature of a height field is mapped. */
  enum class Measure : uint8_t
  {
    Mean = 0,
    Gaussian = 1,
    TotalNormal = 2
  };
};

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Boundary value);
std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Initialization value);
std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Measure value);
std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::NoiseModel value);
} // namespace itk

#endif
