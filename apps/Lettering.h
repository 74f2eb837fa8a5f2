#ifndef Lettering_h
#define Lettering_h

#include <functional>
#include <string>

// A small font of dots, for the preview's labels.
namespace itk::tnc::detail
{
constexpr int LetterWidth = 6; // with the gap
constexpr int LetterHeight = 7;

/** Calls dot(x, y) for each dot of the text, from its top left corner on. Letters that the font lacks are blank. */
void
ForEachDot(const std::string & text, const std::function<void(int, int)> & dot);
} // namespace itk::tnc::detail

#endif
