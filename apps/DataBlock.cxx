#include "DataBlock.h"

#include "Messages.h"
#include "StagedFile.h"
#include "itkByteSwapper.h"
#include "itkMetaImageIO.h"
#include "itk_zlib.h"

#include <nifti1_io.h>

#include <fstream>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
constexpr unsigned int BufferSize = 1U << 17U;

bool
IsSwapped(bool bigEndian)
{
  return bigEndian != ByteSwapper<int>::SystemIsBigEndian();
}

std::optional<DataBlock>
FindInNifti(const std::string & path, const Header & header)
{
  const std::unique_ptr<nifti_image, void (*)(nifti_image *)> image(nifti_image_read(path.c_str(), 0),
                                                                    nifti_image_free);
  if (!image || image->iname_offset < 0 || image->nifti_type == NIFTI_FTYPE_ASCII)
  {
    return std::nullopt;
  }
  DataBlock block{ image->iname, static_cast<uint64_t>(image->iname_offset) };
  for (const std::string & other : { block.path + ".gz", block.path.substr(0, block.path.size() - 3) })
  {
    block.path = !fs::exists(block.path) && fs::exists(other) ? other : block.path;
  }
  block.bytes = static_cast<uint64_t>(image->nbyper);
  for (int axis = 1; axis <= image->ndim; ++axis)
  {
    block.bytes *= static_cast<uint64_t>(image->dim[axis]);
  }
  block.packing = nifti_is_gzfile(block.path.c_str()) ? DataBlock::Packing::WholeFile : DataBlock::Packing::None;
  block.swapped = image->byteorder != nifti_short_order();
  const std::map<int, Scalar> types{ { DT_UINT8, Scalar::UInt8 },   { DT_INT8, Scalar::Int8 },
                                     { DT_UINT16, Scalar::UInt16 }, { DT_INT16, Scalar::Int16 },
                                     { DT_UINT32, Scalar::UInt32 }, { DT_INT32, Scalar::Int32 },
                                     { DT_UINT64, Scalar::UInt64 }, { DT_INT64, Scalar::Int64 },
                                     { DT_FLOAT32, Scalar::Float }, { DT_FLOAT64, Scalar::Double } };
  block.isPlain = header.channels == 1 && types.count(image->datatype) > 0;
  block.type = block.isPlain ? types.at(image->datatype) : header.type;
  if (image->nifti_type != NIFTI_FTYPE_ANALYZE && image->scl_slope != 0)
  {
    block.slope = image->scl_slope;
    block.intercept = image->scl_inter;
  }
  return block;
}

std::optional<DataBlock>
FindInMetaImage(MetaImageIO & io, const Header & header)
{
  MetaImage &       image = *io.GetMetaImagePointer();
  const std::string name = image.ElementDataFileName();
  if (!image.BinaryData() || name.rfind("LIST", 0) == 0 || name.find('%') != std::string::npos)
  {
    return std::nullopt;
  }
  DataBlock block{ io.GetFileName(), 0, header.Bytes() };
  if (name == "LOCAL" || name == "Local" || name == "local")
  {
    std::ifstream file(block.path, std::ios::binary);
    for (std::string line; std::getline(file, line);)
    {
      block.offset += line.size() + 1;
      if (line.compare(std::min(line.find_first_not_of(" \t"), line.size()), 15, "ElementDataFile") == 0)
      {
        break;
      }
    }
  }
  else
  {
    block.path = fs::path(block.path).parent_path() / name;
    if (!fs::exists(block.path) && (fs::exists(block.path + ".gz") || fs::exists(block.path + ".Z")))
    {
      return std::nullopt;
    }
  }
  block.offset = image.HeaderSize() > 0 ? image.HeaderSize() : block.offset;
  // A header size of -1 counts back from the end.
  if (std::error_code error; image.HeaderSize() < 0 && !image.CompressedData())
  {
    block.offset = std::max<uint64_t>(fs::file_size(block.path, error), block.offset + block.bytes) - block.bytes;
  }
  block.packing = image.CompressedData() ? DataBlock::Packing::FromOffset : DataBlock::Packing::None;
  block.isPlain = !image.CompressedData();
  block.type = header.type;
  block.swapped = IsSwapped(image.BinaryDataByteOrderMSB());
  return block;
}

std::optional<DataBlock>
FindInNrrd(const ImageIOBase & io, const Header & header)
{
  DataBlock     block{ io.GetFileName(), 0, header.Bytes() };
  std::ifstream file(block.path, std::ios::binary);
  std::string   dataFile;
  bool          isRaw = false;
  for (std::string line; std::getline(file, line);)
  {
    block.offset += line.size() + 1;
    line.erase(line.find_last_not_of('\r') + 1);
    if (line.empty())
    {
      break;
    }
    std::string field = line.substr(0, line.find(": "));
    const auto  value = line.substr(std::min(field.size() + 2, line.size()));
    field.erase(std::remove(field.begin(), field.end(), ' '), field.end());
    if ((field == "lineskip" || field == "byteskip") && value != "0")
    {
      return std::nullopt;
    }
    isRaw = field == "encoding" ? value == "raw" : isRaw;
    dataFile = field == "datafile" ? value : dataFile;
  }
  if (!dataFile.empty())
  {
    block.path = fs::path(block.path).parent_path() / dataFile;
    block.offset = 0;
  }
  if (!isRaw || !fs::exists(block.path))
  {
    return std::nullopt;
  }
  // A vector's axis may be any of them.
  block.isPlain = header.channels == 1;
  block.type = header.type;
  block.swapped = IsSwapped(io.GetByteOrder() == IOByteOrderEnum::BigEndian);
  return block;
}

/** How many bytes the compressed data from the offset on gives, or nothing if its end or its checksum is wrong. */
std::optional<uint64_t>
UnpackedSize(const std::string & path, uint64_t offset)
{
  std::ifstream file(path, std::ios::binary);
  file.seekg(static_cast<std::streamoff>(offset));
  std::vector<Bytef> packed(BufferSize);
  std::vector<Bytef> unpacked(BufferSize);
  z_stream           stream{};
  constexpr int      zlibOrGzip = 32 + MAX_WBITS;
  int                status = inflateInit2(&stream, zlibOrGzip);
  uint64_t           size = 0;
  while (status == Z_OK || status == Z_STREAM_END)
  {
    if (stream.avail_in == 0)
    {
      file.read(reinterpret_cast<char *>(packed.data()), BufferSize);
      stream.next_in = packed.data();
      stream.avail_in = static_cast<uInt>(file.gcount());
    }
    // Block compressors write one gzip stream after another.
    if (status == Z_STREAM_END && (stream.avail_in == 0 || *stream.next_in != 0x1f || inflateReset(&stream) != Z_OK))
    {
      break;
    }
    stream.next_out = unpacked.data();
    stream.avail_out = BufferSize;
    status = inflate(&stream, Z_NO_FLUSH);
    size += BufferSize - stream.avail_out;
  }
  inflateEnd(&stream);
  return status == Z_STREAM_END ? std::optional(size) : std::nullopt;
}
} // namespace

void
ThrowTruncated(const std::string & sign)
{
  throw std::runtime_error("it is truncated or damaged: " + sign);
}

void
ForEachRowOf(const Index & imageSize, const Box & box, const std::function<void(Offset, Offset)> & row)
{
  for (Offset i = 0; i < box.Pixels() / box.size[0]; ++i)
  {
    const auto [x, y, z, t] = RowOf(box, i).start;
    row(x + imageSize[0] * (y + imageSize[1] * (z + imageSize[2] * t)), i * box.size[0]);
  }
}

std::optional<DataBlock>
DataBlock::Find(ImageIOBase & io, const Header & header)
{
  if (IsFormat(io, "Meta"))
  {
    return FindInMetaImage(static_cast<MetaImageIO &>(io), header);
  }
  if (IsFormat(io, "Nifti"))
  {
    return FindInNifti(io.GetFileName(), header);
  }
  return IsFormat(io, "Nrrd") ? FindInNrrd(io, header) : std::nullopt;
}

void
DataBlock::CheckComplete() const
{
  if (!std::ifstream(path))
  {
    throw std::runtime_error("its data file " + Quote(path) + " is missing or unreadable");
  }
  // A file that is only named .gz is read as it is.
  const bool packed =
    packing == Packing::FromOffset || (packing == Packing::WholeFile && std::ifstream(path).get() == 0x1f);
  const auto size = packed ? UnpackedSize(path, packing == Packing::FromOffset ? offset : 0) : fs::file_size(path);
  if (!size)
  {
    ThrowTruncated("its compressed data does not unpack");
  }
  const uint64_t held = *size - std::min(*size, packing == Packing::FromOffset ? 0 : offset);
  if (held < bytes)
  {
    ThrowTruncated("it has " + std::to_string(held) + " of the " + std::to_string(bytes) +
                   " bytes that its header claims");
  }
}

void
DataBlock::Read(const Index & imageSize, const View & into) const
{
  std::ifstream                                                         plain(path, std::ios::binary);
  const std::unique_ptr<std::remove_pointer_t<gzFile>, int (*)(gzFile)> packed(
    packing == Packing::None ? nullptr : gzopen(path.c_str(), "rb"), gzclose);
  const Offset        length = into.box.size[0] * into.stride[0];
  const auto          width = static_cast<Offset>(SizeOf(type));
  const bool          converts = type != into.type || slope != 1 || intercept != 0;
  std::vector<char>   stored(converts ? length * width : 0);
  std::vector<double> values(converts ? length : 0);
  Offset              position = -1;
  ForEachRowOf(imageSize, into.box, [&](Offset inImage, Offset inBox) {
    char * const target = static_cast<char *>(into.data) + inBox * into.stride[0] * SizeOf(into.type);
    char * const row = converts ? stored.data() : target;
    const Offset start = static_cast<Offset>(offset) + inImage * into.stride[0] * width;
    const Offset count = length * width;
    const bool   there = std::exchange(position, start + count) == start;
    if (packed ? gzseek(packed.get(), start, SEEK_SET) != start || gzread(packed.get(), row, count) != count
               : !(there ? plain : plain.seekg(start)).read(row, count))
    {
      ThrowTruncated("its pixels end early");
    }
    for (Offset i = 0; swapped && i < length; ++i)
    {
      std::reverse(row + i * width, row + (i + 1) * width);
    }
    if (converts)
    {
      const Line line{ {}, 0, length, 0 };
      ReadLine(View::Contiguous(row, type, {}), line, values.data());
      std::transform(values.begin(), values.end(), values.begin(), [this](double v) { return v * slope + intercept; });
      WriteLine(View::Contiguous(target, into.type, {}), line, values.data());
    }
  });
}
} // namespace itk::tnc::detail
