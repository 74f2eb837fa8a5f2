#ifndef Losses_h
#define Losses_h

#include "formats/Header.h"

namespace itk::tnc::detail
{
/** What a conversion loses of an image's geometry and calibration, such as "its origin". */
std::vector<std::string>
LossesOf(const Header & before, const Header & after);
} // namespace itk::tnc::detail

#endif
