#include "detail/itkTNCSettings.h"

#include <cmath>
#include <sstream>

namespace itk::tnc::detail
{
namespace
{
void
RequirePositive(const char * parameter, std::optional<double> value)
{
  if (value)
  {
    Require(std::isfinite(*value) && *value > 0, parameter, "a finite number greater than 0", *value);
  }
}

void
RequireNonNegative(const char * parameter, std::optional<double> value)
{
  if (value)
  {
    Require(std::isfinite(*value) && *value >= 0, parameter, "a finite number of at least 0", *value);
  }
}

/** The solvers multiply these together in single precision, so their ranges are bounded. */
void
RequireBetween(const char * parameter, std::optional<double> value, double lowest, double highest)
{
  if (value)
  {
    std::ostringstream range;
    range << "between " << lowest << " and " << highest;
    Require(*value >= lowest && *value <= highest, parameter, range.str().c_str(), *value);
  }
}

void
RequireCount(const char * parameter, unsigned int value)
{
  Require(value >= 1, parameter, "at least 1", value);
}
} // namespace

void
Require(bool inRange, const char * parameter, const char * range, double value)
{
  if (!inRange)
  {
    std::ostringstream complaint;
    complaint << "must be " << range << ", but is " << value;
    throw InvalidParameter(parameter, complaint.str());
  }
}

void
RequireSpacing(double spacing)
{
  Require(std::isfinite(spacing) && spacing != 0, "Spacing", "finite and not 0", spacing);
}

void
Validate(const Settings & settings)
{
  RequireBetween("Alpha", settings.Alpha, 0, 1e6);
  RequireBetween("Beta", settings.Beta, 0, 1e6);
  RequireBetween("Gamma", settings.Gamma, 1e-6, 1e9);
  RequirePositive("IntensityScale", settings.IntensityScale);
  RequireNonNegative("NoiseSigma", settings.NoiseSigma);
  RequireBetween("Strength", settings.Strength, 0, 100);
  Require(settings.Boundary <= TotalNormalCurvatureEnums::Boundary::Periodic,
          "Boundary",
          "Neumann or Periodic",
          static_cast<double>(settings.Boundary));
  RequireNonNegative("Tolerance", settings.Tolerance);
  RequireCount("MaximumNumberOfIterations", settings.MaximumNumberOfIterations);
  Require(settings.MaximumMemory.value_or(1) > 0, "MaximumMemory", "greater than 0", 0);

  RequireBetween("Tau", settings.Tau, 1e-9, 1e3);
  RequireBetween("Eta", settings.Eta, 1e-3, 1e3);
  Require(settings.Initialization <= TotalNormalCurvatureEnums::Initialization::Smoothed,
          "Initialization",
          "Direct or Smoothed",
          static_cast<double>(settings.Initialization));
  RequireBetween("InitialSmoothing", settings.InitialSmoothing, 1e-6, 1e3);
  RequireBetween("FixedPointRelaxation", settings.FixedPointRelaxation, 1e-3, 1);
  RequireNonNegative("FixedPointTolerance", settings.FixedPointTolerance);
  RequireCount("MaximumNumberOfFixedPointIterations", settings.MaximumNumberOfFixedPointIterations);
  RequireNonNegative("HessianTolerance", settings.HessianTolerance);
  RequireCount("MaximumNumberOfHessianIterations", settings.MaximumNumberOfHessianIterations);
}
} // namespace itk::tnc::detail
