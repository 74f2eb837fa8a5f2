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
  /** \class Boundary
   * What lies beyond the faces of the image: its mirror image, or the opposite face.
   * \ingroup TotalNormalCurvature
   */
  enum class Boundary : uint8_t
  {
    Neumann = 0,
    Periodic = 1
  };

  /** \class Initialization
   * Where the splitting loop starts: at the input, or at a linearly smoothed copy of it.
   * \ingroup TotalNormalCurvature
   */
  enum class Initialization : uint8_t
  {
    Direct = 0,
    Smoothed = 1
  };

  /** \class NoiseModel
   * What automatic mode takes the noise to be: a level that may vary with brightness and position, one level, or the
   * noise of MR magnitudes, whose bias is then removed too.
   * \ingroup TotalNormalCurvature
   */
  enum class NoiseModel : uint8_t
  {
    Auto = 0,
    Uniform = 1,
    Rician = 2
  };

  /** \class Measure
   * Which curvature of a height field is mapped.
   * \ingroup TotalNormalCurvature
   */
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
