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
#include "Streams.h"

namespace itk::tnc::detail
{
void
BoxBuffer::Reset(const Header & header, const Box & box)
{
  m_Bytes.reset();
  m_Bytes = MakeBuffer<char>(box.Pixels() * header.BytesPerPixel());
  m_View = View::Contiguous(m_Bytes.get(), header.type, box, header.GetLayout().channels);
}

FileSource::FileSource(InputImage & image,
                       InputImage * mask,
                       InputImage * noiseMap,
                       bool         streams,
                       Stopwatch &  stopwatch)
  : m_Stopwatch(stopwatch)
{
  for (const auto & [file, role] : { std::pair{ &image, &MaskedView::pixels },
                                     std::pair{ mask, &MaskedView::mask },
                                     std::pair{ noiseMap, &MaskedView::noiseMap } })
  {
    if (file)
    {
      m_Files.push_back({ file, role, streams && file->ReadsParts(), {} });
    }
  }
}

MaskedView
FileSource::Read(const Box & box)
{
  MaskedView views;
  for (File & file : m_Files)
  {
    const Box  whole = file.image->GetHeader().GetLayout().Whole();
    const bool timeless = whole.size[3] == 1;
    Box        wanted = box;
    wanted.index[3] = timeless ? 0 : box.index[3];
    wanted.size[3] = timeless ? 1 : box.size[3];
    if (!file.buffer.Holds(wanted))
    {
      file.buffer.Reset(file.image->GetHeader(), file.streams ? wanted : whole);
      m_Stopwatch.Time([&] { file.image->Read(file.buffer.GetView()); });
    }
    View & view = views.*file.role = file.buffer.GetView();
    view.stride[3] = timeless ? 0 : view.stride[3];
    view.channelStride = file.image->GetHeader().Count(Axis::Kind::Channel) == 1 ? 0 : view.channelStride;
  }
  if (const auto & marks = m_Files.front().image->GetHeader().noData)
  {
    views.noData = { marks->first, marks->second };
  }
  return views;
}

size_t
FileSource::BytesPerPixel() const
{
  size_t bytes = 0;
  for (const File & file : m_Files)
  {
    bytes += file.streams ? file.image->GetHeader().BytesPerPixel() : 0;
  }
  return bytes;
}

size_t
FileSource::FixedBytes() const
{
  size_t bytes = 0;
  for (const File & file : m_Files)
  {
    bytes += file.image->BufferBytes() + (file.streams ? 0 : file.image->GetHeader().Bytes());
  }
  return bytes;
}

void
FileSource::Release()
{
  for (File & file : m_Files)
  {
    if (file.streams)
    {
      file.buffer = {};
    }
  }
}

FileSink::FileSink(const Header & header, Output * output, size_t image, bool streams, Stopwatch & stopwatch)
  : m_Header(header)
  , m_Output(output)
  , m_Image(image)
  , m_Streams(streams || !output)
  , m_Stopwatch(stopwatch)
{}

View
FileSink::Open(const Box & box)
{
  if (m_Streams || !m_Buffer.Holds(box))
  {
    m_Buffer.Reset(m_Header, m_Streams ? box : m_Header.GetLayout().Whole());
  }
  return m_Buffer.GetView();
}

void
FileSink::Commit()
{
  if (m_Streams && m_Output)
  {
    m_Stopwatch.Time([this] { m_Output->Write(m_Image, m_Buffer.GetView()); });
  }
}

size_t
FileSink::BytesPerPixel() const
{
  return m_Streams ? m_Header.BytesPerPixel() : 0;
}

size_t
FileSink::FixedBytes() const
{
  return m_Streams ? 0 : m_Header.Bytes();
}

void
FileSink::Finish()
{
  if (!m_Streams)
  {
    m_Output->Write(m_Image, m_Buffer.GetView());
  }
  m_Buffer = {};
}
} // namespace itk::tnc::detail
