#include "InputImage.h"

#include "Completeness.h"
#include "DataBlock.h"
#include "DicomSeries.h"
#include "Messages.h"
#include "NiftiHeader.h"
#include "StagedFile.h"
#include "itkImageFileReader.h" // Registers the formats.
#include "itkImageIOFactory.h"

#include <unistd.h>

namespace itk::tnc::detail
{
namespace
{
/** The reader that claims the file or, failing that, its extension in any case. It will then name the fault. */
ImageIOBase::Pointer
FindReader(const std::string & path)
{
  if (auto io = ImageIOFactory::CreateImageIO(path.c_str(), IOFileModeEnum::ReadMode))
  {
    return io;
  }
  for (const auto & object : ObjectFactoryBase::CreateAllInstance("itkImageIOBase"))
  {
    auto * const io = dynamic_cast<ImageIOBase *>(object.GetPointer());
    for (const std::string & extension : io->GetSupportedReadExtensions())
    {
      if (EndsWith(LowerExtension(path), extension))
      {
        return io;
      }
    }
  }
  throw std::runtime_error("its format is unsupported, or it is not an image");
}

class ImageFile : public InputImage
{
public:
  explicit ImageFile(const std::string & path)
    : m_Context("cannot read " + Quote(path))
  {
    // NIfTI's library goes by the name alone: it refuses mixed case, and takes a.nii when asked for a.nii.gz.
    std::string       name = path;
    const std::string lower = LowerExtension(path);
    if (EndsWith(lower, ".nii.gz") ? !EndsWith(path, ".nii.gz") || fs::exists(path.substr(0, path.size() - 3))
                                   : EndsWith(lower, ".nii") && !EndsWith(path, ".nii"))
    {
      name = m_Alias.emplace(fs::temp_directory_path() / ("tnc-" + lower)).Path();
      fs::create_symlink(fs::absolute(path), name);
    }
    CallFormatLibrary(m_Context, [&] {
      m_IO = FindReader(name);
      m_IO->SetFileName(name);
      WhenDamaged([this] { m_IO->ReadImageInformation(); });
      m_Header = Header(*m_IO);
      m_Header.nifti = ReadNiftiHeader(*m_IO);
      m_Block = DataBlock::Find(*m_IO, m_Header);
      if (m_Block)
      {
        m_Block->CheckComplete();
      }
      else
      {
        CheckComplete(*m_IO);
      }
    });
  }

  bool
  ReadsParts() const override
  {
    return m_Block && m_Block->isPlain;
  }

  void
  Read(const View & into) override
  {
    CallFormatLibrary(m_Context, [&] {
      if (this->ReadsParts())
      {
        m_Block->Read(m_Header.GetLayout().size, into);
        return;
      }
      // A reader that stops early leaves its buffer's end as it was, whichever byte is put there.
      const std::string marks = "\xa5\x5a\xc3";
      if (std::none_of(marks.begin(), marks.end(), [&](char mark) { return this->ReadOver(into, mark); }))
      {
        ThrowTruncated("its pixels end early");
      }
    });
  }

private:
  /** Returns whether the last value's two ends, which a reader may swap, no longer hold the mark. */
  bool
  ReadOver(const View & into, char mark)
  {
    const size_t width = SizeOf(m_Header.type);
    char * const last = static_cast<char *>(into.data) + m_Header.Bytes() - width;
    std::fill_n(last, width, mark);
    SelectWholeImage(*m_IO);
    WhenDamaged([&] { m_IO->Read(into.data); });
    return last[0] != mark && last[width - 1] != mark;
  }

  /** The readers' own messages seldom say what is wrong with the file. */
  static void
  WhenDamaged(const std::function<void()> & call)
  {
    try
    {
      call();
    }
    catch (const ExceptionObject & error)
    {
      throw std::runtime_error("it is truncated, damaged or unsupported (" + CauseOf(error) + ')');
    }
  }

  std::string               m_Context;
  std::optional<StagedFile> m_Alias;
  ImageIOBase::Pointer      m_IO;
  std::optional<DataBlock>  m_Block;
};
} // namespace

std::unique_ptr<InputImage>
InputImage::Open(const std::string & path, const std::string & series)
{
  const auto refuse = [&](const std::string & cause) {
    throw std::runtime_error("cannot read " + Quote(path) + ": " + cause);
  };
  if (access(path.c_str(), R_OK) != 0)
  {
    refuse(std::generic_category().message(errno));
  }
  if (fs::is_directory(path))
  {
    return OpenDicomSeries(path, series);
  }
  if (!fs::is_regular_file(path))
  {
    refuse("it is not a regular file");
  }
  if (fs::is_empty(path))
  {
    refuse("it is empty");
  }
  if (!series.empty())
  {
    refuse("--series needs a folder of DICOM files");
  }
  return std::make_unique<ImageFile>(path);
}
} // namespace itk::tnc::detail
