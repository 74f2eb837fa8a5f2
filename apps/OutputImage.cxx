#include "OutputImage.h"

#include "DataBlock.h"
#include "InputImage.h"
#include "Messages.h"
#include "NiftiHeader.h"
#include "itkGDCMImageIO.h"
#include "itkImageIOFactory.h"
#include "itkMetaDataObject.h"
#include "itk_zlib.h"

#include <fcntl.h>
#include <gdcmUIDGenerator.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
/** A flat format takes a single slice as a 2D image. */
void
DropFlatAxes(Header & header)
{
  while (header.axes.size() > 2 && header.axes.back().size == 1)
  {
    header.axes.pop_back();
  }
  for (size_t i = 0; i < header.axes.size(); ++i)
  {
    header.axes[i].direction.assign(header.axes.size(), 0.0);
    header.axes[i].direction[i] = 1;
  }
}

/** MetaImage's header has one line for each value, of a limited length. */
void
FitMetadataToLines(MetaDataDictionary & metadata)
{
  for (const std::string & key : metadata.GetKeys())
  {
    if (std::string value; ExposeMetaData(metadata, key, value))
    {
      std::replace_if(
        value.begin(), value.end(), [](char c) { return c == '\n' || c == '\r' || c == '\0'; }, ' ');
      EncapsulateMetaData(metadata, key, value);
      if (value.find_first_not_of(' ') == std::string::npos || value.size() > 250 ||
          key.find_first_of("=:\n") != std::string::npos)
      {
        metadata.Erase(key);
      }
    }
  }
}

/** The result is a new image in a new series of the same study. */
void
RenewDicomIdentity(MetaDataDictionary & metadata)
{
  gdcm::UIDGenerator generator;
  for (const std::string tag : { "0008|0018", "0020|000e", "0020|000d" })
  {
    if (tag != "0020|000d" || !metadata.HasKey(tag))
    {
      EncapsulateMetaData<std::string>(metadata, tag, generator.Generate());
    }
  }
}

Offset
LongestAxis(const ImageIOBase & io)
{
  if (IsFormat(io, "Nifti") || IsFormat(io, "BioRad"))
  {
    return INT16_MAX;
  }
  return IsFormat(io, "JPEG") || IsFormat(io, "GDCM") || IsFormat(io, "Gipl") ? 65500 : INT32_MAX;
}

/** Values that no narrower type holds, or small ones for a format that stores values its own way. */
std::vector<double>
TrialValues(const Header & header, size_t count, bool small)
{
  const bool          isReal = header.type >= Scalar::Float;
  const double        large = isReal ? 1e5 / 3 : std::ldexp(0.3, 8 * static_cast<int>(SizeOf(header.type)));
  std::vector<double> values(count);
  for (size_t i = 0; i < count; ++i)
  {
    values[i] = small ? static_cast<double>(i % 50) : (i % 2 ? -large : large) + static_cast<double>(i % 50);
  }
  return values;
}

void
RequireRoom(const fs::path & path, off_t bytes)
{
  const int descriptor = creat(path.c_str(), 0666);
  const int error = descriptor < 0 ? errno : posix_fallocate(descriptor, 0, bytes);
  close(descriptor);
  if (error != 0)
  {
    throw std::system_error(error, std::generic_category());
  }
}

void
Compress(const fs::path & from, const fs::path & to)
{
  std::ifstream     plain(from, std::ios::binary);
  gzFile            packed = gzopen(to.c_str(), "wb");
  std::vector<char> block(1U << 17U);
  bool              good = packed != nullptr;
  while (good && plain.read(block.data(), static_cast<std::streamsize>(block.size())).gcount() > 0)
  {
    good = gzwrite(packed, block.data(), static_cast<unsigned int>(plain.gcount())) > 0;
  }
  if (gzclose(packed) != Z_OK || !good)
  {
    throw std::system_error(errno, std::generic_category());
  }
}
} // namespace

OutputImage::OutputImage(const std::string & path, Header header)
  : m_Context("cannot write " + Quote(path))
  , m_Header(std::move(header))
  , m_File(path)
  , m_Uncompressed(m_File.Path())
{
  CallFormatLibrary(m_Context,
                    [this] { m_IO = ImageIOFactory::CreateImageIO(m_File.Path().c_str(), IOFileModeEnum::WriteMode); });
  if (!m_IO)
  {
    throw std::runtime_error(m_Context +
                             ": its extension is of no supported format; try .nii.gz, .nrrd, .mha, .tif or .png");
  }
  if (IsFormat(*m_IO, "PNG") || IsFormat(*m_IO, "JPEG") || IsFormat(*m_IO, "BMP") || IsFormat(*m_IO, "JPEG2000"))
  {
    DropFlatAxes(m_Header);
  }
  if (IsFormat(*m_IO, "Meta"))
  {
    FitMetadataToLines(m_Header.metadata);
  }
  if (IsFormat(*m_IO, "GDCM"))
  {
    RenewDicomIdentity(m_Header.metadata);
  }
  // NIfTI's colours are bytes.
  if (IsFormat(*m_IO, "Nifti") && m_Header.type != Scalar::UInt8 &&
      (m_Header.kind == IOPixelEnum::RGB || m_Header.kind == IOPixelEnum::RGBA))
  {
    m_Header.kind = IOPixelEnum::VECTOR;
  }
  if (EndsWith(m_Uncompressed, ".nii.gz"))
  {
    m_Uncompressed.replace_extension();
  }
  this->Rehearse();
}

void
OutputImage::WriteWhole(const Header & header, const void * pixels) const
{
  // Writers keep state from one file to the next.
  const ImageIOBase::Pointer io = dynamic_cast<ImageIOBase *>(m_IO->CreateAnother().GetPointer());
  if (IsFormat(*io, "GDCM"))
  {
    static_cast<GDCMImageIO &>(*io).KeepOriginalUIDOn();
  }
  if (IsFormat(*io, "PNG"))
  {
    // ITK 5.2's writer corrupts its stack when a write fails. Each row has a byte more, and packing may add a little.
    const size_t bytes = header.Bytes() + header.axes.back().size;
    RequireRoom(m_Uncompressed, static_cast<off_t>(bytes + bytes / 100 + 1024));
  }
  header.ApplyTo(*io);
  io->SetFileName(m_Uncompressed);
  io->SetUseCompression(IsFormat(*io, "PNG"));
  io->Write(pixels);
}

void
OutputImage::Rehearse()
{
  const std::string refusal = m_Context + ": the format cannot hold an image of " + m_Header.Describe();
  Header            trial = m_Header;
  for (size_t i = 0; i < trial.axes.size(); ++i)
  {
    if (trial.axes[i].size > LongestAxis(*m_IO))
    {
      throw std::runtime_error(refusal + ", as its axes end at " + std::to_string(LongestAxis(*m_IO)));
    }
    trial.axes[i].size = std::min<Offset>(trial.axes[i].size, i < 2 ? 34 + i : 2);
  }
  const bool   exact = !IsFormat(*m_IO, "JPEG") && !IsFormat(*m_IO, "GDCM") && !IsFormat(*m_IO, "BMP");
  const Layout layout = trial.GetLayout();
  const Line   all{ {}, 0, layout.Whole().Pixels() * layout.channels, 0 };
  const auto   valuesOf = [&](std::string & bytes, Scalar type) {
    std::vector<double> values(all.length);
    ReadLine(View::Contiguous(bytes.data(), type, {}), all, values.data());
    return values;
  };
  std::string written(trial.Bytes(), '\0');
  WriteLine(View::Contiguous(written.data(), trial.type, {}), all, TrialValues(trial, all.length, !exact).data());

  bool holds = false;
  try
  {
    CallFormatLibrary(refusal, [&] { this->WriteWhole(trial, written.data()); });
    const auto     input = InputImage::Open(m_Uncompressed);
    const Header & back = input->GetHeader();
    if (back.GetLayout().size == layout.size && back.channels >= trial.channels)
    {
      std::string read(back.Bytes(), '\0');
      input->Read(View::Contiguous(read.data(), back.type, layout.Whole(), back.channels));
      holds = exact ? valuesOf(read, back.type) == valuesOf(written, trial.type)
                    : SizeOf(back.type) >= std::min<size_t>(SizeOf(trial.type), 2);
    }
  }
  catch (const std::runtime_error &)
  {
    // What the library says of the small image would mislead.
  }
  m_File.Flush();
  if (!holds)
  {
    throw std::runtime_error(refusal + "; .nrrd and .mha hold any image");
  }
  for (const auto & entry : fs::directory_iterator(m_Uncompressed.parent_path()))
  {
    const std::string bytes(std::istreambuf_iterator<char>(std::ifstream(entry.path(), std::ios::binary).rdbuf()), {});
    if (EndsWith(bytes, written) && (IsFormat(*m_IO, "Nifti") || IsFormat(*m_IO, "Nrrd") || IsFormat(*m_IO, "Meta")))
    {
      m_DataFile = entry.path();
    }
  }
  m_File.Clear();
}

void
OutputImage::Write(const View & view)
{
  const Index size = m_Header.GetLayout().size;
  try
  {
    CallFormatLibrary(m_Context, [&] {
      if (view.box.size == size)
      {
        this->WriteWhole(m_Header, view.data);
        return;
      }
      if (!m_Parts.is_open())
      {
        // ITK writes the header and a blank image. Pages that are only read take no memory.
        const size_t bytes = m_Header.Bytes();
        void * const zeros = mmap(nullptr, bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (zeros == MAP_FAILED)
        {
          throw std::bad_alloc();
        }
        const std::shared_ptr<void> mapping(zeros, [bytes](void * memory) { munmap(memory, bytes); });
        this->WriteWhole(m_Header, zeros);
        m_File.Flush();
        m_DataOffset = static_cast<Offset>(fs::file_size(m_DataFile) - bytes);
        m_Parts.open(m_DataFile, std::ios::in | std::ios::out | std::ios::binary);
      }
      const auto width = static_cast<Offset>(m_Header.BytesPerPixel());
      ForEachRowOf(size, view.box, [&](Offset inImage, Offset inBox) {
        m_Parts.seekp(m_DataOffset + inImage * width);
        m_Parts.write(static_cast<const char *>(view.data) + inBox * width, view.box.size[0] * width);
      });
      if (!m_Parts.flush())
      {
        throw std::system_error(errno, std::generic_category());
      }
    });
  }
  catch (const std::runtime_error &)
  {
    // If the disk is at fault, this says so better than a writer does.
    m_File.Flush();
    throw;
  }
}

void
OutputImage::Finish()
{
  m_Parts.close();
  if (IsFormat(*m_IO, "Nifti"))
  {
    CallFormatLibrary(m_Context, [this] { RestoreNiftiHeader(m_Header, m_Uncompressed); });
  }
  if (m_Uncompressed != m_File.Path())
  {
    m_File.Flush();
    CallFormatLibrary(m_Context, [this] { Compress(m_Uncompressed, m_File.Path()); });
    fs::remove(m_Uncompressed);
  }
  m_File.Flush();
  try
  {
    InputImage::Open(m_File.Path());
  }
  catch (const std::runtime_error &)
  {
    throw std::runtime_error(m_Context + ": the file came out incomplete; is the disk full?");
  }
}
} // namespace itk::tnc::detail
