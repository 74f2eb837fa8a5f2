#ifndef itkTNCSettings_h
#define itkTNCSettings_h

#include "itkTotalNormalCurvatureEnums.h"

#include <optional>
#include <stdexcept>
#include <string>

namespace itk::tnc::detail
{
enum class Method : uint8_t
{
  Splitting,
  Fast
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

/** Everything that a user can set, under the filters' names. An empty value is chosen for the image. */
struct Settings
{
  Method method{ Method::Fast };
  bool   doublePrecision{ false };

  std::optional<double>               Alpha;
  std::optional<double>               Beta;
  std::optional<double>               Gamma;
  std::optional<double>               IntensityScale;
  std::optional<double>               NoiseSigma;
  double                              Strength{ 1.0 };
  TotalNormalCurvatureEnums::Boundary Boundary{ TotalNormalCurvatureEnums::Boundary::Neumann };
  bool                                UseImageSpacing{ true };
  bool                                Slicewise{ false };
  std::optional<double>               Tolerance;
  unsigned int                        MaximumNumberOfIterations{ 2000 };
  std::optional<uint64_t>             MaximumMemory;
  bool                                ComputeEnergy{ false };

  // The splitting loop's own.
  std::optional<double>                     Tau;
  double                                    Eta{ 1.0 };
  bool                                      UseAcceleration{ true };
  TotalNormalCurvatureEnums::Initialization Initialization{ TotalNormalCurvatureEnums::Initialization::Direct };
  double                                    InitialSmoothing{ 0.5 };
  double                                    FixedPointRelaxation{ 0.8 };
  double                                    FixedPointTolerance{ 1e-5 };
  unsigned int                              MaximumNumberOfFixedPointIterations{ 10 };
  double                                    HessianTolerance{ 1e-5 };
  unsigned int                              MaximumNumberOfHessianIterations{ 1 };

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
  IsPeriodic() const
  {
    return Boundary == TotalNormalCurvatureEnums::Boundary::Periodic;
  }
};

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
} // namespace itk::tnc::detail

#endif
