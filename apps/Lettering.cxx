#include "Lettering.h"

#include <array>
#include <cctype>
#include <string_view>

namespace itk::tnc::detail
{
namespace
{
constexpr std::string_view Letters = "0123456789.-+ADEILMNOPRSTUV";

// clang-format off
constexpr std::array<std::string_view, LetterHeight> Dots{
  " ###    #    ###   ###     #  #####  ###  #####  ###   ###                     ###  ####  #####  ###  #     #   # #   #  ###  ####  ####   #### ##### #   # #   # ",
  "#   #  ##   #   # #   #   ##  #     #         # #   # #   #               #   #   # #   # #       #   #     ## ## ##  # #   # #   # #   # #       #   #   # #   # ",
  "#   #   #       #     #  # #  ####  #        #  #   # #   #               #   #   # #   # #       #   #     # # # ##  # #   # #   # #   # #       #   #   # #   # ",
  "#   #   #     ##    ##  #  #      # ####    #    ###   ####       ##### ##### ##### #   # ####    #   #     # # # # # # #   # ####  ####   ###    #   #   # #   # ",
  "#   #   #    #        # #####     # #   #   #   #   #     #               #   #   # #   # #       #   #     #   # #  ## #   # #     # #       #   #   #   #  # #  ",
  "#   #   #   #     #   #    #  #   # #   #   #   #   #     #  ##           #   #   # #   # #       #   #     #   # #  ## #   # #     #  #      #   #   #   #  # #  ",
  " ###   ###  #####  ###     #   ###   ###    #    ###   ###   ##               #   # ####  #####  ###  ##### #   # #   #  ###  #     #   # ####    #    ###    #   " };
// clang-format on
} // namespace

void
ForEachDot(const std::string & text, const std::function<void(int, int)> & dot)
{
  for (int i = 0; i < static_cast<int>(text.size()); ++i)
  {
    const size_t letter = Letters.find(static_cast<char>(std::toupper(static_cast<unsigned char>(text[i]))));
    for (int k = 0; letter != std::string_view::npos && k < LetterWidth * LetterHeight; ++k)
    {
      if (Dots[k / LetterWidth].at(letter * LetterWidth + k % LetterWidth) == '#')
      {
        dot(i * LetterWidth + k % LetterWidth, k / LetterWidth);
      }
    }
  }
}
} // namespace itk::tnc::detail
