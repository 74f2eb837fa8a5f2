#include "itkTotalNormalCurvatureEnums.h"

#include <initializer_list>
#include <ostream>

namespace itk
{
namespace
{
std::ostream &
Print(std::ostream & out, const char * type, size_t value, std::initializer_list<const char *> names)
{
  if (value >= names.size())
  {
    return out << "INVALID VALUE FOR itk::TotalNormalCurvatureEnums::" << type;
  }
  return out << "itk::TotalNormalCurvatureEnums::" << type << "::" << names.begin()[value];
}
} // namespace

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Boundary value)
{
  return Print(out, "Boundary", static_cast<size_t>(value), { "Neumann", "Periodic" });
}

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Initialization value)
{
  return Print(out, "Initialization", static_cast<size_t>(value), { "Direct", "Smoothed" });
}

std::ostream &
operator<<(std::ostream & out, TotalNormalCurvatureEnums::Measure value)
{
  return Print(out, "Measure", static_cast<size_t>(value), { "Mean", "Gaussian", "TotalNormal" });
}
} // namespace itk
