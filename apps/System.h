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
