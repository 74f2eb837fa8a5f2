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
#include "System.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <thread>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

namespace itk::tnc::detail
{
namespace
{
constexpr std::array Crashes{ SIGABRT, SIGSEGV, SIGBUS, SIGFPE };

int                                          errorStream = STDERR_FILENO;
std::array<struct sigaction, Crashes.size()> handlersBefore;

std::error_code
ErrorUnless(bool good)
{
  return { good ? 0 : errno, std::generic_category() };
}
} // namespace

void
WriteToUser(const std::string & text)
{
  [[maybe_unused]] const auto written = write(errorStream, text.data(), text.size());
}

bool
UserHasTerminal()
{
  return isatty(errorStream) != 0;
}

Silenced::Silenced(void (*onCrash)(int))
  : m_Output(dup(STDOUT_FILENO))
{
  errorStream = dup(STDERR_FILENO);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
  for (size_t i = 0; i < Crashes.size(); ++i)
  {
    struct sigaction action = {};
    action.sa_handler = onCrash;
    sigaction(Crashes[i], &action, &handlersBefore[i]);
  }
}

Silenced::~Silenced()
{
  for (size_t i = 0; i < Crashes.size(); ++i)
  {
    sigaction(Crashes[i], &handlersBefore[i], nullptr);
  }
  std::cout.flush();
  std::fflush(stdout);
  dup2(m_Output, STDOUT_FILENO);
  dup2(errorStream, STDERR_FILENO);
  close(m_Output);
  close(errorStream);
  errorStream = STDERR_FILENO;
}

bool
Silenced::IsOn()
{
  return errorStream != STDERR_FILENO;
}

void
BeforeInterrupt(void (*cleanUp)())
{
  // A file that passes the size limit is then an error like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : { SIGINT, SIGTERM, SIGHUP })
  {
    // nohup's wish is kept.
    if (std::signal(number, SIG_DFL) == SIG_IGN && number == SIGHUP)
    {
      std::signal(number, SIG_IGN);
      continue;
    }
    sigaddset(&signals, number);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::thread([signals, cleanUp] {
    int number = 0;
    sigwait(&signals, &number);
    cleanUp();
    // Dying of the signal itself tells a shell to stop its loop too.
    pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
    std::raise(number);
  }).detach();
}

void
EndWithinASecond()
{
  alarm(1);
}

void
ReturnFreedMemory()
{
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

std::error_code
CheckWritable(const std::filesystem::path & path)
{
  return ErrorUnless(access(path.c_str(), W_OK) == 0 || errno == ENOENT);
}

std::error_code
MakePrivateFolder(std::string & path)
{
  return ErrorUnless(mkdtemp(path.data()) != nullptr);
}

std::error_code
ReserveFile(const std::filesystem::path & path, uint64_t bytes)
{
  const int descriptor = creat(path.c_str(), 0666);
  if (descriptor < 0)
  {
    return ErrorUnless(false);
  }
  const auto length = static_cast<off_t>(bytes);
#if defined(__APPLE__)
  fstore_t  store{ F_ALLOCATEALL, F_PEOFPOSMODE, 0, length, 0 };
  const int refusal = fcntl(descriptor, F_PREALLOCATE, &store) == 0 ? 0 : errno;
#else
  const int refusal = posix_fallocate(descriptor, 0, length);
#endif
  // Some file systems cannot reserve.
  const bool            goesOn = refusal == 0 || refusal == ENOTSUP || refusal == EINVAL;
  const std::error_code error =
    goesOn ? ErrorUnless(ftruncate(descriptor, length) == 0) : std::error_code(refusal, std::generic_category());
  close(descriptor);
  return error;
}

std::error_code
SyncFile(const std::filesystem::path & path)
{
  const std::string block(4096, 1);
  const int         descriptor = open(path.c_str(), O_WRONLY | O_APPEND);
  const off_t       size = lseek(descriptor, 0, SEEK_END);
  const auto        error = ErrorUnless(write(descriptor, block.data(), block.size()) > 0 &&
                                 ftruncate(descriptor, size) == 0 && fsync(descriptor) == 0);
  close(descriptor);
  return error;
}
} // namespace itk::tnc::detail
