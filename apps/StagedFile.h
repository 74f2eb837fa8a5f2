#ifndef StagedFile_h
#define StagedFile_h

#include <filesystem>
#include <string>

namespace itk::tnc::detail
{
namespace fs = std::filesystem;

/** The name with its extension, and one before ".gz", in lower case: the only case that all ITK's formats know. */
std::string
LowerExtension(const fs::path & path);

bool
EndsWith(const std::string & text, const std::string & end);

/** A file that appears whole or not at all. It is written in a hidden folder beside its place, with any data file
 * that its format adds, and then renamed. The folder goes when this object does, or when a signal ends the command. */
class StagedFile
{
public:
  /** Throws if the destination cannot be written. */
  explicit StagedFile(const fs::path & destination);
  StagedFile(const StagedFile &) = delete;
  ~StagedFile();

  /** Must come before any other thread starts. */
  static void
  WatchSignals();

  static void
  DiscardAllAfterCrash();

  /** Where to write. Its extension is in lower case. */
  const fs::path &
  Path() const
  {
    return m_Path;
  }

  /** Empties the folder. */
  void
  Clear() const;

  /** Throws, naming the cause, if what was written has not reached the disk. */
  void
  Flush() const;

  void
  Commit() const;

private:
  fs::path m_Destination;
  fs::path m_Path;
};
} // namespace itk::tnc::detail

#endif
