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
#include "formats/Bytes.h"

#include "Messages.h"
#include "itk_zlib.h"

#include <vector>

namespace itk::tnc::detail
{
namespace
{
constexpr size_t   BlockSize = 1U << 16U;
constexpr uint64_t Unknown = UINT64_MAX;

void
RequireGood(const std::ios & file)
{
  if (!file)
  {
    throw std::system_error(errno, std::generic_category());
  }
}
} // namespace

void
ThrowTruncated(const std::string & sign)
{
  throw std::runtime_error("it is truncated or damaged: " + sign);
}

bool
HostIsBigEndian()
{
  const uint16_t one = 1;
  return *reinterpret_cast<const char *>(&one) == 0;
}

void
SwapBytes(void * values, size_t count, size_t width)
{
  auto * const bytes = static_cast<char *>(values);
  for (size_t i = 0; width > 1 && i < count; ++i)
  {
    std::reverse(bytes + i * width, bytes + (i + 1) * width);
  }
}

struct ByteReader::Inflater
{
  explicit Inflater(Packing packing)
  {
    constexpr int zlibOrGzip = 32 + MAX_WBITS;
    if (inflateInit2(&stream, packing == Packing::BareDeflate ? -MAX_WBITS : zlibOrGzip) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }

  ~Inflater() { inflateEnd(&stream); }

  void
  Restart()
  {
    inflateReset(&stream);
    stream.avail_in = 0;
    ended = false;
  }

  /** Gives fewer bytes only at the proper end. */
  size_t
  Unpack(std::istream & file, char * into, size_t count)
  {
    stream.next_out = reinterpret_cast<Bytef *>(into);
    stream.avail_out = static_cast<uInt>(count);
    while (stream.avail_out > 0)
    {
      if (stream.avail_in == 0)
      {
        stream.next_in = reinterpret_cast<Bytef *>(packed.data());
        stream.avail_in = static_cast<uInt>(file.read(packed.data(), BlockSize).gcount());
      }
      // Block compressors write one gzip stream after another.
      if (ended && (stream.avail_in == 0 || *stream.next_in != 0x1f || inflateReset(&stream) != Z_OK))
      {
        break;
      }
      const int status = inflate(&stream, Z_NO_FLUSH);
      ended = status == Z_STREAM_END;
      if (!ended && status != Z_OK)
      {
        ThrowTruncated("its compressed data does not unpack");
      }
    }
    return count - stream.avail_out;
  }

  z_stream          stream{};
  bool              ended{ false };
  std::vector<char> packed = std::vector<char>(BlockSize);
  std::vector<char> skipped = std::vector<char>(BlockSize);
};

ByteReader::ByteReader(const fs::path & path, Packing packing, uint64_t start)
  : m_Start(start)
{
  // Opening a pipe would wait for ever.
  if (std::error_code error; fs::is_regular_file(path, error))
  {
    m_File.open(path, std::ios::binary);
  }
  if (!m_File.is_open())
  {
    throw std::runtime_error("the file " + Quote(path.string()) + " is missing or unreadable");
  }
  const uint64_t size = fs::file_size(path);
  m_Start = std::min(start, size);
  m_Size = packing == Packing::None ? size - m_Start : Unknown;
  m_Inflater = packing == Packing::None ? nullptr : std::make_unique<Inflater>(packing);
  m_File.seekg(static_cast<std::streamoff>(m_Start));
}

ByteReader::~ByteReader() = default;

Packing
ByteReader::PackingOf(const fs::path & path)
{
  return ByteReader(path).Peek(0, 3) == "\x1f\x8b\x08" ? Packing::Gzip : Packing::None;
}

uint64_t
ByteReader::Size()
{
  if (m_Size == Unknown)
  {
    this->ReadSome(Unknown - 1, 0, nullptr);
    m_Size = m_Position;
  }
  return m_Size;
}

size_t
ByteReader::ReadSome(uint64_t offset, size_t count, char * into)
{
  if (offset > m_Size)
  {
    return 0;
  }
  m_File.clear();
  if (!m_Inflater)
  {
    // A seek would throw away the stream's buffer.
    if (offset > m_Position && offset - m_Position < 1024)
    {
      m_File.ignore(static_cast<std::streamsize>(offset - m_Position));
    }
    else if (offset != m_Position)
    {
      m_File.seekg(static_cast<std::streamoff>(m_Start + offset));
    }
    m_Position = offset + m_File.read(into, static_cast<std::streamsize>(count)).gcount();
    return m_Position - offset;
  }
  if (offset < m_Position)
  {
    m_Inflater->Restart();
    m_File.seekg(static_cast<std::streamoff>(m_Start));
    m_Position = 0;
  }
  for (size_t got = 1; got > 0 && m_Position < offset + count; m_Position += got)
  {
    const bool skips = m_Position < offset;
    got = m_Inflater->Unpack(m_File,
                             skips ? m_Inflater->skipped.data() : into + (m_Position - offset),
                             std::min<uint64_t>(BlockSize, offset + (skips ? 0 : count) - m_Position));
  }
  return m_Position - std::min(m_Position, offset);
}

void
ByteReader::Read(uint64_t offset, size_t count, void * into)
{
  if (this->ReadSome(offset, count, static_cast<char *>(into)) != count)
  {
    ThrowTruncated("it ends early");
  }
}

std::string
ByteReader::Read(uint64_t offset, uint64_t count)
{
  if (count > BlockSize && (offset > this->Size() || count > this->Size() - offset))
  {
    ThrowTruncated("it ends early");
  }
  std::string bytes(count, '\0');
  this->Read(offset, count, bytes.data());
  return bytes;
}

std::string
ByteReader::Peek(uint64_t offset, size_t count)
{
  std::string bytes(std::min<uint64_t>(count, m_Size), '\0');
  bytes.resize(this->ReadSome(offset, bytes.size(), bytes.data()));
  return bytes;
}

struct ByteWriter::Deflater
{
  explicit Deflater(Packing packing)
  {
    const int window = packing == Packing::Gzip ? 16 + MAX_WBITS : (packing == Packing::Zlib ? MAX_WBITS : -MAX_WBITS);
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    {
      throw std::bad_alloc();
    }
  }

  ~Deflater() { deflateEnd(&stream); }

  z_stream          stream{};
  std::vector<char> packed = std::vector<char>(BlockSize);
};

ByteWriter::ByteWriter(const fs::path & path)
  : m_File(path, std::ios::binary)
{
  RequireGood(m_File);
}

ByteWriter::~ByteWriter() = default;

void
ByteWriter::SetPacking(Packing packing)
{
  if (m_Deflater)
  {
    this->Deflate({}, true);
  }
  m_Deflater = packing == Packing::None ? nullptr : std::make_unique<Deflater>(packing);
}

void
ByteWriter::Put(std::string_view bytes)
{
  RequireGood(m_File.write(bytes.data(), static_cast<std::streamsize>(bytes.size())));
  m_Size += bytes.size();
}

void
ByteWriter::Deflate(std::string_view bytes, bool last)
{
  z_stream & stream = m_Deflater->stream;
  stream.next_in = reinterpret_cast<Bytef *>(const_cast<char *>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());
  do
  {
    stream.next_out = reinterpret_cast<Bytef *>(m_Deflater->packed.data());
    stream.avail_out = BlockSize;
    deflate(&stream, last ? Z_FINISH : Z_NO_FLUSH);
    this->Put({ m_Deflater->packed.data(), BlockSize - stream.avail_out });
  } while (stream.avail_out == 0);
}

void
ByteWriter::Write(std::string_view bytes)
{
  for (size_t at = 0; at < bytes.size(); at += BlockSize)
  {
    if (m_Deflater)
    {
      this->Deflate(bytes.substr(at, BlockSize), false);
    }
    else
    {
      this->Put(bytes.substr(at, BlockSize));
    }
  }
}

void
ByteWriter::Copy(ByteReader & from, uint64_t offset, uint64_t count)
{
  for (uint64_t done = 0; done < count; done += BlockSize)
  {
    this->Write(from.Read(offset + done, std::min<uint64_t>(BlockSize, count - done)));
  }
}

void
ByteWriter::Patch(uint64_t offset, std::string_view bytes)
{
  m_File.seekp(static_cast<std::streamoff>(offset)).write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  RequireGood(m_File.seekp(0, std::ios::end));
}

void
ByteWriter::Close()
{
  this->SetPacking(Packing::None);
  m_File.close();
  RequireGood(m_File);
}
} // namespace itk::tnc::detail
