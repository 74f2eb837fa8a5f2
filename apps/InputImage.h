#ifndef InputImage_h
#define InputImage_h

#include "Header.h"

#include <memory>

namespace itk::tnc::detail
{
/** An image on disk whose header has been read, and which is known to be whole. */
class InputImage
{
public:
  /** A file, or a folder of DICOM files. `series` picks one of several, by its UID or its number. */
  static std::unique_ptr<InputImage>
  Open(const std::string & path, const std::string & series = {});

  virtual ~InputImage() = default;

  const Header &
  GetHeader() const
  {
    return m_Header;
  }

  /** Whether Read takes less than the whole image. */
  virtual bool
  ReadsParts() const = 0;

  /** Fills a contiguous view of the header's type. */
  virtual void
  Read(const View & into) = 0;

protected:
  Header m_Header;
};
} // namespace itk::tnc::detail

#endif
