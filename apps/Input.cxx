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
#include "Input.h"

#include "Arrangement.h"
#include "Messages.h"
#include "formats/SliceFolder.h"
#include "formats/dicom/Folder.h"

namespace itk::tnc::detail
{
namespace
{
class StoredImage : public InputImage
{
public:
  StoredImage(std::string context, Container & container, size_t number, const Header & header)
    : m_Context(std::move(context))
    , m_Container(container)
    , m_Number(number)
    , m_Arrangement(header)
  {
    m_Header = header;
  }

  bool
  ReadsParts() const override
  {
    return m_Container.readsParts;
  }

  size_t
  BufferBytes() const override
  {
    return m_Container.bufferBytes;
  }

  void
  Read(const View & into) override
  {
    CallFormatLibrary(m_Context, [&] {
      m_Arrangement.Gather(
        [this](Offset first, Offset count, void * values) { m_Container.Read(m_Number, first, count, values); }, into);
    });
  }

  void
  Release() override
  {
    m_Container.Release();
  }

private:
  std::string m_Context;
  Container & m_Container;
  size_t      m_Number;
  Arrangement m_Arrangement;
};

std::unique_ptr<Container>
OpenFolder(const fs::path & folder, const Request & request)
{
  auto container = OpenDicomFolder(folder, request);
  container = container || !request.series.empty() ? std::move(container) : OpenSliceFolder(folder, request);
  if (!container)
  {
    throw std::runtime_error("it holds no DICOM images, and no numbered TIFF, PNG, BMP or JPEG slices");
  }
  return container;
}
} // namespace

Input::Input(const std::string & path, const std::string & series, const std::string & output)
  : m_Path(path)
{
  CallFormatLibrary("cannot read " + Quote(path), [&] {
    std::error_code       error;
    const fs::file_status status = fs::status(path, error);
    if (error)
    {
      throw std::system_error(error);
    }
    if (fs::is_directory(status))
    {
      m_Container = OpenFolder(path, { series, !this->IsLike(output) });
      // A series of one file can be copied to one file.
      if (m_Container->files.size() == 1 && !this->IsLike(output) &&
          &FormatOf(m_Container->files[0]) == &FormatFor(output))
      {
        m_Format = &FormatFor(output);
        m_Container = OpenFolder(path, { series, false });
      }
      return;
    }
    if (!fs::is_regular_file(status) || fs::is_empty(path))
    {
      throw std::runtime_error(fs::is_regular_file(status) ? "it is empty" : "it is not a regular file");
    }
    m_Format = &FormatOf(path);
    if (!series.empty() && m_Format->name != "TIFF")
    {
      throw std::runtime_error("--series needs a folder of DICOM files, or a TIFF file");
    }
    m_Container = OpenFile(*m_Format, path, { series, !this->IsLike(output) });
  });
  m_Headers = m_Container->images;
}

std::unique_ptr<InputImage>
Input::GetImage(size_t number, const Header & header) const
{
  return std::make_unique<StoredImage>("cannot read " + Quote(m_Path), *m_Container, number, header);
}

bool
Input::IsLike(const std::string & output) const
{
  return !output.empty() && (this->IsFolder(output) || m_Format == &FormatFor(output));
}

bool
Input::IsFolder(const std::string & output) const
{
  // A DICOM file often has no extension, so only a folder's output is taken for a folder without one.
  std::error_code error;
  const fs::path  name(output);
  const bool      isDicom = m_Format && m_Format->name == "DICOM" && !fs::is_directory(m_Path, error);
  return (!m_Format || isDicom) &&
         (fs::is_directory(name, error) || !name.has_filename() || (!isDicom && !name.has_extension()));
}
} // namespace itk::tnc::detail
