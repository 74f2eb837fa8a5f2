#ifndef Messages_h
#define Messages_h

#include <exception>
#include <functional>
#include <string>
#include <vector>

namespace itk::tnc::detail
{
/** Writes one line, under the command's name, to standard error. */
void
Tell(const std::string & message);

/** One line for each, which starts with the file that it is about. */
void
TellWarnings(const std::string & path, const std::vector<std::string> & warnings);

void
SetCommandName(const std::string & name);

std::string
Quote(const std::string & text);

/** The cause alone, without the source file and the object's address that ITK adds. */
std::string
CauseOf(const std::exception & error);

/** Calls into a file format's library, and puts `context` before whatever error comes of it. Those libraries print
 * their own complaints, which are hidden, and some abort on a damaged file, which becomes one line too. */
void
CallFormatLibrary(const std::string & context, const std::function<void()> & call);

/** Shows on a terminal only. */
class ProgressBar
{
public:
  ProgressBar();
  ProgressBar(const ProgressBar &) = delete;
  ~ProgressBar();

  void
  Show(double fraction);

private:
  bool m_Visible;
  int  m_Percent{ -1 };
};
} // namespace itk::tnc::detail

#endif
