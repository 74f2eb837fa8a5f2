#ifndef System_h
#define System_h

#include <cstdint>
#include <filesystem>
#include <string>

// All that the commands ask of the system beyond the standard library. A port needs another SystemPosix.cxx.
namespace itk::tnc::detail
{
/** Reaches the user even while the program is Silenced, and may be called after a crash. */
void
WriteToUser(const std::string & text);

bool
UserHasTerminal();

/** While one lives, what libraries print is dropped, and a crash calls a function that must not return. */
class Silenced
{
public:
  explicit Silenced(void (*onCrash)(int));
  Silenced(const Silenced &) = delete;
  ~Silenced();

  static bool
  IsOn();

private:
  int m_Output;
};

/** Calls the function, on another thread, before an interrupt ends the program. Must come before any thread starts. */
void
BeforeInterrupt(void (*cleanUp)());

void
EndWithinASecond();

/** Gives the heap's free pages back, so that they do not count against a memory limit. */
void
ReturnFreedMemory();

// These give the cause of a failure.

/** Succeeds too if there is no such file. */
std::error_code
CheckWritable(const std::filesystem::path & path);

/** The path's last six letters are replaced, to make it unique. */
std::error_code
MakePrivateFolder(std::string & path);

/** Makes a file that holds this much of the disk. */
std::error_code
ReserveFile(const std::filesystem::path & path, uint64_t bytes);

/** Checks that the file could grow, and waits until it is on the disk. */
std::error_code
SyncFile(const std::filesystem::path & path);
} // namespace itk::tnc::detail

#endif
