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
#ifndef Streams_h
#define Streams_h

#include "Output.h"
#include "image/itkTNCMemory.h"

#include <chrono>

// Files as the numerics' source and sink, held whole or passed through box by box.
namespace itk::tnc::detail
{
/** Adds up the time that is not the filter's. */
class Stopwatch
{
public:
  template <typename TFunction>
  void
  Time(const TFunction & function)
  {
    const auto start = std::chrono::steady_clock::now();
    function();
    m_Seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  double
  Seconds() const
  {
    return m_Seconds;
  }

private:
  double m_Seconds{ 0.0 };
};

/** Pixels of a header's type for one box at a time. */
class BoxBuffer
{
public:
  /** Frees the last box before it takes the next. */
  void
  Reset(const Header & header, const Box & box);

  bool
  Holds(const Box & box) const
  {
    return m_Bytes && m_View.box.Contains(box);
  }

  const View &
  GetView() const
  {
    return m_View;
  }

private:
  Buffer<char> m_Bytes;
  View         m_View;
};

class FileSource : public Source
{
public:
  /** A mask or map of one volume serves every volume of a series, and a map of one channel every channel. With
   * `streams`, files that allow it are read in parts. */
  FileSource(InputImage & image, InputImage * mask, InputImage * noiseMap, bool streams, Stopwatch & stopwatch);

  MaskedView
  Read(const Box & box) override;

  size_t
  BytesPerPixel() const override;

  /** Of the files that are held whole, and of their readers. */
  size_t
  FixedBytes() const;

  /** Lets go of the last box, which may be larger than any tile. */
  void
  Release();

private:
  struct File
  {
    InputImage * image;
    View MaskedView::*role;
    bool              streams;
    BoxBuffer         buffer;
  };

  std::vector<File> m_Files;
  Stopwatch &       m_Stopwatch;
};

class FileSink : public Sink
{
public:
  /** Without an output, each box is thrown away. */
  FileSink(const Header & header, Output * output, size_t image, bool streams, Stopwatch & stopwatch);

  View
  Open(const Box & box) override;

  void
  Commit() override;

  size_t
  BytesPerPixel() const override;

  size_t
  FixedBytes() const;

  /** Hands over what is left. */
  void
  Finish();

private:
  const Header & m_Header;
  Output *       m_Output;
  size_t         m_Image;
  bool           m_Streams;
  Stopwatch &    m_Stopwatch;
  BoxBuffer      m_Buffer;
};
} // namespace itk::tnc::detail

#endif
