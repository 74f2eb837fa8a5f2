#ifndef OutputImage_h
#define OutputImage_h

#include "Header.h"
#include "StagedFile.h"

#include <fstream>

namespace itk::tnc::detail
{
/** An image file that will appear whole or not at all. */
class OutputImage
{
public:
  /** Throws if the file cannot be written, or if its format cannot hold such an image. */
  OutputImage(const std::string & path, Header header);

  const Header &
  GetHeader() const
  {
    return m_Header;
  }

  /** Whether Write takes less than the whole image. */
  bool
  WritesParts() const
  {
    return !m_DataFile.empty();
  }

  /** Takes a contiguous view of the header's type. */
  void
  Write(const View & view);

  /** Makes sure that all is on the disk. */
  void
  Finish();

  void
  Commit() const
  {
    m_File.Commit();
  }

private:
  /** Formats convert, crop or skip what they cannot hold, often in silence. So a small image of the same kind is
   * written and read back. That also shows whether a file ends in the plain pixels, which can be written in parts. */
  void
  Rehearse();

  void
  WriteWhole(const Header & header, const void * pixels) const;

  std::string          m_Context;
  Header               m_Header;
  StagedFile           m_File;
  ImageIOBase::Pointer m_IO;
  fs::path             m_Uncompressed; // The staged path, without the ".gz" of a NIfTI file.
  fs::path             m_DataFile;
  std::fstream         m_Parts;
  Offset               m_DataOffset{ 0 };
};
} // namespace itk::tnc::detail

#endif
