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
#ifndef Input_h
#define Input_h

#include "formats/Format.h"

namespace itk::tnc::detail
{
/** An image on disk, box by box. */
class InputImage
{
public:
  virtual ~InputImage() = default;

  const Header &
  GetHeader() const
  {
    return m_Header;
  }

  /** Whether Read takes less than the whole image. */
  virtual bool
  ReadsParts() const = 0;

  /** What reading takes besides the view. */
  virtual size_t
  BufferBytes() const = 0;

  /** Fills a contiguous view of the header's type. */
  virtual void
  Read(const View & into) = 0;

  /** Lets go of what reading took. */
  virtual void
  Release() = 0;

protected:
  Header m_Header;
};

/** A file or a folder whose headers have been read, and which is known to be whole. */
class Input
{
public:
  /** `series` picks one of several. With an `output` that is of its own kind, it gives all its images, and otherwise
   * one. */
  explicit Input(const std::string & path, const std::string & series = {}, const std::string & output = {});

  const std::string &
  Path() const
  {
    return m_Path;
  }

  /** The main one is the first. A user may know better than the file what its axes are, or which value is no data. */
  std::vector<Header> &
  Headers()
  {
    return m_Headers;
  }

  const Header &
  GetHeader() const
  {
    return m_Headers.front();
  }

  /** The image that a header describes, which may give its axes other meanings. It needs this object. */
  std::unique_ptr<InputImage>
  GetImage(size_t number, const Header & header) const;

  Container &
  GetContainer() const
  {
    return *m_Container;
  }

  /** Whether an output of this name is of the input's own kind. */
  bool
  IsLike(const std::string & output) const;

  /** Whether the output's name stands for a folder. */
  bool
  IsFolder(const std::string & output) const;

private:
  std::string                m_Path;
  const Format *             m_Format{ nullptr }; // none for a folder
  std::unique_ptr<Container> m_Container;
  std::vector<Header>        m_Headers;
};
} // namespace itk::tnc::detail

#endif
