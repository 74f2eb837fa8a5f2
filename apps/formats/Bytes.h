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
#ifndef Bytes_h
#define Bytes_h

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <string_view>

// Files as bytes, plain or deflated, and numbers in either byte order.
namespace itk::tnc::detail
{
namespace fs = std::filesystem;

[[noreturn]] void
ThrowTruncated(const std::string & sign);

bool
HostIsBigEndian();

void
SwapBytes(void * values, size_t count, size_t width);

/** Throws if the bytes end before the number does. */
template <typename T>
T
Load(std::string_view bytes, uint64_t at, bool bigEndian)
{
  if (at > bytes.size() || bytes.size() - at < sizeof(T))
  {
    ThrowTruncated("its header ends early");
  }
  T value;
  std::memcpy(&value, bytes.data() + at, sizeof(T));
  SwapBytes(&value, bigEndian != HostIsBigEndian(), sizeof(T));
  return value;
}

/** Lengthens the bytes if it must. */
template <typename T>
void
Store(std::string & bytes, size_t at, T value, bool bigEndian)
{
  bytes.resize(std::max(bytes.size(), at + sizeof(T)));
  SwapBytes(&value, bigEndian != HostIsBigEndian(), sizeof(T));
  std::memcpy(&bytes[at], &value, sizeof(T));
}

template <typename T>
void
Append(std::string & bytes, T value, bool bigEndian)
{
  Store(bytes, bytes.size(), value, bigEndian);
}

enum class Packing : uint8_t
{
  None,
  Gzip,
  Zlib,
  BareDeflate
};

/** A file's bytes from some place on. Packed bytes are unpacked as they are read, so going back starts again. */
class ByteReader
{
public:
  /** Gzip and Zlib read each other's data too. */
  explicit ByteReader(const fs::path & path, Packing packing = Packing::None, uint64_t start = 0);
  ByteReader(const ByteReader &) = delete;
  ~ByteReader();

  /** Gzip or None, by the first bytes and whatever the name. */
  static Packing
  PackingOf(const fs::path & path);

  /** Of the unpacked bytes. Throws if their end or their checksum is wrong. */
  uint64_t
  Size();

  /** Throws if the bytes end early. */
  void
  Read(uint64_t offset, size_t count, void * into);

  /** Takes no memory for bytes that are not there. */
  std::string
  Read(uint64_t offset, uint64_t count);

  /** Gives fewer bytes at the end. */
  std::string
  Peek(uint64_t offset, size_t count);

private:
  size_t
  ReadSome(uint64_t offset, size_t count, char * into);

  struct Inflater;
  std::ifstream             m_File;
  uint64_t                  m_Start;
  uint64_t                  m_Size;
  uint64_t                  m_Position{ 0 };
  std::unique_ptr<Inflater> m_Inflater;
};

/** Every failure throws, and names its cause. */
class ByteWriter
{
public:
  explicit ByteWriter(const fs::path & path);
  ByteWriter(const ByteWriter &) = delete;
  ~ByteWriter();

  /** Ends any packed stream, and packs what follows in this way. */
  void
  SetPacking(Packing packing);

  void
  Write(std::string_view bytes);

  void
  Copy(ByteReader & from, uint64_t offset, uint64_t count);

  /** Of the file so far. */
  uint64_t
  Size() const
  {
    return m_Size;
  }

  /** Replaces bytes that are not packed. */
  void
  Patch(uint64_t offset, std::string_view bytes);

  void
  Close();

private:
  void
  Put(std::string_view bytes);

  void
  Deflate(std::string_view bytes, bool last);

  struct Deflater;
  std::ofstream             m_File;
  uint64_t                  m_Size{ 0 };
  std::unique_ptr<Deflater> m_Deflater;
};
} // namespace itk::tnc::detail

#endif
