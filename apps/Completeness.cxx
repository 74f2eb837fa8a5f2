#include "Completeness.h"

#include "DataBlock.h"
#include "StagedFile.h"

#include <tiffio.h>

#include <fstream>

namespace itk::tnc::detail
{
namespace
{
using namespace std::string_literals;

std::string
ReadBytes(const std::string & path, uint64_t offset, uint64_t count)
{
  std::ifstream file(path, std::ios::binary);
  std::string   bytes(count, '\0');
  file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(file.gcount());
  return bytes;
}

std::string
ReadAll(const std::string & path)
{
  return ReadBytes(path, 0, fs::file_size(path));
}

uint64_t
LittleEndian(const std::string & bytes)
{
  uint64_t value = 0;
  for (size_t i = bytes.size(); i-- > 0;)
  {
    value = value << 8U | static_cast<unsigned char>(bytes[i]);
  }
  return value;
}

void
RequireSize(const std::string & path, uint64_t bytes)
{
  DataBlock{ path, 0, bytes }.CheckComplete();
}

/** libtiff only warns of a tag whose value lies beyond the end, and that may be the spacing. */
bool tiffTagIsCut = false;

void
OnTiffWarning(const char *, const char * format, va_list)
{
  tiffTagIsCut = tiffTagIsCut || std::string_view(format).find("IO error") != std::string_view::npos;
}

/** Where the page's list of tags ends, with the link to the next page that follows it. */
uint64_t
EndOfTags(const std::string & path, TIFF * file)
{
  const bool  isBig = ReadBytes(path, 2, 2).find('+') != std::string::npos;
  std::string count = ReadBytes(path, TIFFCurrentDirOffset(file), isBig ? 8 : 2);
  if (TIFFIsBigEndian(file))
  {
    std::reverse(count.begin(), count.end());
  }
  return TIFFCurrentDirOffset(file) + count.size() + LittleEndian(count) * (isBig ? 20 : 12) + (isBig ? 8 : 4);
}

/** A stack that breaks off between pages would pass for a shorter one. */
void
CheckTiff(const std::string & path)
{
  tiffTagIsCut = false;
  TIFFSetWarningHandler(OnTiffWarning);
  const std::unique_ptr<TIFF, void (*)(TIFF *)> file(TIFFOpen(path.c_str(), "r"), TIFFClose);
  for (bool more = file != nullptr; more;)
  {
    toff_t *       offsets = nullptr;
    toff_t *       counts = nullptr;
    const uint32_t pieces = TIFFIsTiled(file.get()) ? TIFFNumberOfTiles(file.get()) : TIFFNumberOfStrips(file.get());
    if (tiffTagIsCut || !TIFFGetField(file.get(), TIFFTAG_STRIPOFFSETS, &offsets) ||
        !TIFFGetField(file.get(), TIFFTAG_STRIPBYTECOUNTS, &counts))
    {
      ThrowTruncated("a page's tags are incomplete");
    }
    uint64_t end = EndOfTags(path, file.get());
    for (uint32_t i = 0; i < pieces; ++i)
    {
      end = std::max<uint64_t>(end, offsets[i] + counts[i]);
    }
    RequireSize(path, end);
    more = !TIFFLastDirectory(file.get());
    if (more && !TIFFReadDirectory(file.get()))
    {
      ThrowTruncated("it refers to a page that it does not have");
    }
  }
}

/** GDCM pads pixel data that ends early. Its element is the last with its tag, after any icon's. */
void
CheckDicom(const std::string & path)
{
  const std::string bytes = ReadAll(path);
  const std::string beginning = bytes.substr(0, 1024);
  if (beginning.find("1.2.840.10008.1.2.1.99") != std::string::npos)
  {
    return; // Deflated as a whole, which GDCM checks.
  }
  const bool        bigEndian = beginning.find("1.2.840.10008.1.2.2") != std::string::npos;
  const std::string tag = bigEndian ? "\x7f\xe0\x00\x10"s : "\xe0\x7f\x10\x00"s;
  const auto        numberAt = [&](size_t at) {
    const std::string field = bytes.substr(std::min(at, bytes.size()), 4);
    return LittleEndian(bigEndian ? std::string(field.rbegin(), field.rend()) : field);
  };
  for (size_t at = bytes.find(tag); at != std::string::npos; at = bytes.find(tag, at))
  {
    const bool isExplicit = bytes.compare(at + 4, 4, "OB\0\0"s) == 0 || bytes.compare(at + 4, 4, "OW\0\0"s) == 0 ||
                            bytes.compare(at + 4, 4, "UN\0\0"s) == 0;
    at += isExplicit ? 12 : 8;
    const uint64_t length = numberAt(at - 4);
    if (length != UINT32_MAX)
    {
      at += length;
    }
    else
    {
      // Compressed data comes in items, which a delimiter of length 0 ends.
      while (at < bytes.size() && bytes.compare(at, 4, "\xfe\xff\x00\xe0"s) == 0)
      {
        at += 8 + numberAt(at + 4);
      }
      at += 8;
    }
    if (at > bytes.size())
    {
      ThrowTruncated("its pixel data ends early");
    }
  }
}

/** The last scan must have its end marker. A thumbnail's comes before it. */
void
CheckJpeg(const std::string & path)
{
  const std::string bytes = ReadAll(path);
  size_t            at = 2;
  while (at + 4 <= bytes.size() && bytes[at] == '\xff' && bytes[at + 1] != '\xda')
  {
    at += 2 + LittleEndian({ bytes[at + 3], bytes[at + 2] });
  }
  if (bytes.find("\xff\xd9", at) == std::string::npos)
  {
    ThrowTruncated("it has no end marker");
  }
}
} // namespace

void
CheckComplete(const ImageIOBase & io)
{
  const std::string path = io.GetFileName();
  if (IsFormat(io, "TIFF") || IsFormat(io, "LSM"))
  {
    CheckTiff(path);
  }
  else if (IsFormat(io, "GDCM"))
  {
    CheckDicom(path);
  }
  else if (IsFormat(io, "JPEG"))
  {
    CheckJpeg(path);
  }
  else if (IsFormat(io, "PNG") && ReadAll(path).rfind("IEND\xae\x42\x60\x82") == std::string::npos)
  {
    ThrowTruncated("it has no end marker");
  }
  else if (IsFormat(io, "BMP"))
  {
    RequireSize(path, LittleEndian(ReadBytes(path, 2, 4)));
  }
}
} // namespace itk::tnc::detail
