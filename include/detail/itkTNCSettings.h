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
#ifndef itkTNCSettings_h
#define itkTNCSettings_h

#include "detail/itkTNCPointSpread.h"
#include "itkTotalNormalCurvatureEnums.h"

#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace itk::tnc::detail
{
enum class Method : uint8_t
{
  Splitting,
  Fast,
  Deconvolution
};

template <typename T>
constexpr bool
IsDoublePrecision()
{
  static_assert(std::is_same_v<T, float> || std::is_same_v<T, double>, "The internal precision is float or double.");
  return std::is_same_v<T, double>;
}

/** The paper's values, which apply outside automatic mode. */
namespace manual
{
constexpr double Alpha = 0.1;
constexpr double Beta = 0.4;
constexpr double Gamma = 10.0;
constexpr double Tau = 0.01;
constexpr double Tolerance = 1e-5;
} // namespace manual

/** The numbers that a parameter takes. */
struct Range
{
  static constexpr double Largest = std::numeric_limits<double>::max();

  double lowest{ 0.0 };
  double highest{ Largest };
  bool   excludesLowest{ false };
};

constexpr Range Positive{ 0, Range::Largest, true };

constexpr Range
AtLeast(double lowest)
{
  return { lowest };
}

/** The solvers multiply parameters together in single precision, so most are bounded. */
constexpr Range
Between(double lowest, double highest)
{
  return { lowest, highest };
}

// Everything that a user can set: the type, the filters' name, the default and the range. An empty value is chosen for
// the image. Validation, PrintSelf and the wheel's keywords follow from these lists.
// clang-format off
#define ITK_TNC_SHARED_PARAMETERS(X) \
  X(std::vector<double>,                   NoiseSigma,                {},    AtLeast(0)) \
  X(TotalNormalCurvatureEnums::NoiseModel, NoiseModel,                {},    Range{}) \
  X(bool,                                  JointChannels,             true,  Range{}) \
  X(double,                                Strength,                  1.0,   Between(0, 100)) \
  X(bool,                                  Refine,                    false, Range{}) \
  X(bool,                                  FillMissing,               false, Range{}) \
  X(bool,                                  RemoveSpikes,              false, Range{}) \
  X(std::optional<double>,                 Alpha,                     {},    Between(0, 1e6)) \
  X(std::optional<double>,                 Beta,                      {},    Between(0, 1e6)) \
  X(std::optional<double>,                 Gamma,                     {},    Between(1e-6, 1e9)) \
  X(std::optional<double>,                 IntensityScale,            {},    Positive) \
  X(TotalNormalCurvatureEnums::Boundary,   Boundary,                  {},    Range{}) \
  X(bool,                                  UseImageSpacing,           true,  Range{}) \
  X(bool,                                  Slicewise,                 false, Range{}) \
  X(std::optional<double>,                 Tolerance,                 {},    AtLeast(0)) \
  X(unsigned int,                          MaximumNumberOfIterations, 2000,  AtLeast(1)) \
  X(std::optional<uint64_t>,               MaximumMemory,             {},    Positive) \
  X(bool,                                  ComputeEnergy,             false, Range{})

#define ITK_TNC_SPLITTING_PARAMETERS(X) \
  X(std::optional<double>,                     Tau,                                 {},   Between(1e-9, 1e3)) \
  X(double,                                    Eta,                                 1.0,  Between(1e-3, 1e3)) \
  X(bool,                                      UseAcceleration,                     true, Range{}) \
  X(TotalNormalCurvatureEnums::Initialization, Initialization,                      {},   Range{}) \
  X(double,                                    InitialSmoothing,                    0.5,  Between(1e-6, 1e3)) \
  X(double,                                    FixedPointRelaxation,                0.8,  Between(1e-3, 1)) \
  X(double,                                    FixedPointTolerance,                 1e-5, AtLeast(0)) \
  X(unsigned int,                              MaximumNumberOfFixedPointIterations, 10,   AtLeast(1)) \
  X(double,                                    HessianTolerance,                    1e-5, AtLeast(0)) \
  X(unsigned int,                              MaximumNumberOfHessianIterations,    1,    AtLeast(1))

#define ITK_TNC_DECONVOLUTION_PARAMETERS(X) \
  X(bool, Normalize,   false, Range{}) \
  X(bool, NonNegative, false, Range{})
// clang-format on

struct Settings
{
  Method method{ Method::Fast };
  bool   doublePrecision{ false };

  // NOLINTNEXTLINE(bugprone-macro-parentheses): the arguments are a type and a name.
#define ITK_TNC_MEMBER(type, name, initial, range) type name = initial;
  ITK_TNC_SHARED_PARAMETERS(ITK_TNC_MEMBER)
  ITK_TNC_SPLITTING_PARAMETERS(ITK_TNC_MEMBER)
  ITK_TNC_DECONVOLUTION_PARAMETERS(ITK_TNC_MEMBER)
#undef ITK_TNC_MEMBER

  PointSpread blur{};

  bool
  Deblurs() const
  {
    return method == Method::Deconvolution;
  }

  bool
  Mends() const
  {
    return FillMissing || RemoveSpikes;
  }

  bool
  HasAutomaticWeights() const
  {
    return !Alpha && !Beta && !Gamma;
  }

  /** Automatic weights come with a set number of iterations, unless the user asks for a tolerance. More iterations
   * would not give a better image, and tiles that stop together leave no seam. */
  bool
  HasFixedSchedule() const
  {
    return this->HasAutomaticWeights() && !Tolerance;
  }

  bool
  IsRician() const
  {
    return NoiseModel == TotalNormalCurvatureEnums::NoiseModel::Rician;
  }

  /** Manual weights alone need no more than a rough level. */
  bool
  MapsNoise() const
  {
    return this->HasAutomaticWeights() || this->IsRician() || Refine || RemoveSpikes;
  }

  bool
  IsPeriodic() const
  {
    return Boundary == TotalNormalCurvatureEnums::Boundary::Periodic;
  }
};

/** Calls visit(name, value, range) for each parameter of the settings' method. */
template <typename TSettings, typename TVisitor>
void
ForEachParameter(TSettings & settings, const TVisitor & visit)
{
#define ITK_TNC_VISIT(type, name, initial, range) visit(#name, settings.name, range);
  ITK_TNC_SHARED_PARAMETERS(ITK_TNC_VISIT)
  if (settings.method == Method::Splitting)
  {
    ITK_TNC_SPLITTING_PARAMETERS(ITK_TNC_VISIT)
  }
  if (settings.Deblurs())
  {
    ITK_TNC_DECONVOLUTION_PARAMETERS(ITK_TNC_VISIT)
  }
#undef ITK_TNC_VISIT
}

/** The enumerators in their order, as the commands and the wheel spell them. */
std::vector<std::string> ChoicesOf(TotalNormalCurvatureEnums::Boundary);
std::vector<std::string> ChoicesOf(TotalNormalCurvatureEnums::Initialization);
std::vector<std::string> ChoicesOf(TotalNormalCurvatureEnums::Measure);
std::vector<std::string> ChoicesOf(TotalNormalCurvatureEnums::NoiseModel);

/** A line for each parameter, as PrintSelf writes them. */
std::vector<std::string>
DescribeParameters(const Settings & settings);

/** Keeps the parameter's name apart, so that each front end can spell it its own way. */
class InvalidParameter : public std::invalid_argument
{
public:
  InvalidParameter(const std::string & parameter, const std::string & complaint)
    : std::invalid_argument(parameter + ' ' + complaint)
    , m_NameLength(parameter.size())
  {}

  std::string
  Parameter() const
  {
    return { what(), m_NameLength };
  }

  std::string
  Complaint() const
  {
    return what() + m_NameLength + 1;
  }

private:
  size_t m_NameLength;
};

/** Throws InvalidParameter, naming the range, unless the value is in it. */
void
Require(bool inRange, const char * parameter, const char * range, double value);

void
RequireSpacing(double spacing);

void
Validate(const Settings & settings);

/** Throws InvalidParameter if the blur does not suit the image's axes or spacing. */
void
ValidateBlur(const Settings & settings, const Layout & layout);
} // namespace itk::tnc::detail

#endif
