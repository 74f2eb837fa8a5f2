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
#include "formats/tiff/Writer.h"

#include "formats/tiff/Codec.h"

#include <tiff.h>

#include <cmath>

namespace itk::tnc::detail
{
namespace
{
using Content = TiffOutputPage::Content;

class Writer
{
public:
  Writer(const TiffFile &            form,
         const std::vector<Header> & images,
         const std::vector<Values> & values,
         const fs::path &            source,
         const fs::path &            path)
    : m_Form(form)
    , m_Images(images)
    , m_Values(values)
    , m_Source(source)
    , m_File(path)
  {}

  /** The first directory comes first, so that a classic file may hold more than 4 GB of slices that have none. */
  void
  Write(std::vector<TiffOutputPage> & pages)
  {
    const std::string signature = m_Form.Signature();
    this->WritePixels(pages.front(), false);
    m_File.Write(signature + pages.front().directory.Print(0, 0, m_Form.isBigTiff));
    m_File.Write(std::string(-m_File.Size() % 16, '\0'));
    for (TiffOutputPage & page : pages)
    {
      this->WritePixels(page, true);
    }
    m_File.Write(std::string(m_File.Size() % 2, '\0'));
    m_File.Patch(
      signature.size(),
      pages.front().directory.Print(signature.size(), pages.size() > 1 ? m_File.Size() : 0, m_Form.isBigTiff));
    for (size_t i = 1; i < pages.size(); ++i)
    {
      const uint64_t at = m_File.Size();
      const uint64_t next = i + 1 < pages.size() ? at + pages[i].directory.Print(at, 0, m_Form.isBigTiff).size() : 0;
      m_File.Write(pages[i].directory.Print(at, next, m_Form.isBigTiff));
    }
    if (!m_Form.isBigTiff && (pages.size() > 1 || pages.front().slices == 1) && m_File.Size() > UINT32_MAX)
    {
      throw std::runtime_error("it grew beyond the 4 GB of a classic TIFF file; name it .btf to get a BigTIFF");
    }
    m_File.Close();
  }

private:
  /** Without `really`, the directory only gets its final length. */
  void
  WritePixels(TiffOutputPage & output, bool really)
  {
    TiffDirectory & directory = output.directory;
    const TiffPage  page(directory);
    m_Offsets.clear();
    m_Counts.clear();
    if (really && output.content == Content::Unchanged)
    {
      ByteReader source(m_Source);
      for (size_t i = 0; i < std::min(page.offsets.size(), page.counts.size()); ++i)
      {
        this->StartChunk();
        m_File.Copy(source, page.offsets[i], page.counts[i]);
        m_Offsets.back() *= page.counts[i] > 0;
        m_Counts.back() = static_cast<double>(page.counts[i]);
      }
    }
    for (Offset band = 0;
         really && output.content != Content::Unchanged && band < output.slices * page.Planes() * page.Down();
         ++band)
    {
      this->WriteBand(output, page, band);
    }
    if (!really && output.content == Content::Unchanged)
    {
      m_Offsets.assign(page.offsets.begin(), page.offsets.end());
      m_Counts.assign(page.counts.begin(), page.counts.end());
    }
    m_Offsets.resize(page.Planes() * page.Down() * page.Across());
    m_Counts.resize(m_Offsets.size());
    directory.Erase(
      { TIFFTAG_STRIPOFFSETS, TIFFTAG_STRIPBYTECOUNTS, TIFFTAG_FREEOFFSETS, TIFFTAG_FREEBYTECOUNTS, TIFFTAG_SUBIFD });
    directory.Set(
      page.tiled ? TIFFTAG_TILEOFFSETS : TIFFTAG_STRIPOFFSETS, m_Form.isBigTiff ? TIFF_LONG8 : TIFF_LONG, m_Offsets);
    directory.Set(page.tiled ? TIFFTAG_TILEBYTECOUNTS : TIFFTAG_STRIPBYTECOUNTS,
                  m_Form.isBigTiff ? TIFF_LONG8 : TIFF_LONG,
                  m_Counts);
    for (TiffOutputPage & child : output.children)
    {
      this->WritePixels(child, really);
      directory.entries[TIFFTAG_SUBIFD].type = TIFF_IFD;
      directory.entries[TIFFTAG_SUBIFD].children.push_back(child.directory);
    }
  }

  void
  StartChunk()
  {
    m_Offsets.push_back(static_cast<double>(m_File.Size()));
    m_Counts.push_back(0);
  }

  void
  WriteBand(const TiffOutputPage & output, const TiffPage & page, Offset band)
  {
    const Offset      top = band % page.Down() * page.chunkHeight;
    const Offset      rows = std::min(page.chunkHeight, page.height - top);
    const bool        byRow = page.IsRaw() && !page.tiled;
    const Offset      rowsAtOnce = byRow ? 1 : page.RowsOf(band % page.Down());
    const size_t      pixelBytes = page.Interleaved() * SizeOf(page.encoding.stored);
    std::vector<char> values(rowsAtOnce * page.width * pixelBytes);
    std::vector<char> chunk;
    for (Offset y = 0; y < rows; y += rowsAtOnce)
    {
      const Offset held = std::min(rowsAtOnce, rows - y);
      for (Offset r = 0; r < held; ++r)
      {
        this->ReadRow(output, page, band / page.Down(), top + y + r, &values[r * page.width * pixelBytes]);
      }
      for (Offset x = 0; x < page.width; x += page.chunkWidth)
      {
        chunk.assign(rowsAtOnce * page.RowBytes(), '\0');
        for (Offset r = 0; r < held; ++r)
        {
          page.Pack(&values[(r * page.width + x) * pixelBytes],
                    std::min(page.chunkWidth, page.width - x) * page.Interleaved(),
                    page.IsRaw() ? m_Form.bigEndian : HostIsBigEndian(),
                    &chunk[r * page.RowBytes()]);
        }
        if (y == 0)
        {
          this->StartChunk();
        }
        if (page.IsRaw())
        {
          m_File.Write({ chunk.data(), chunk.size() });
        }
        else
        {
          m_File.Write(EncodeTiffChunk(output.directory, page, rowsAtOnce, chunk.data()));
        }
        m_Counts.back() = static_cast<double>(m_File.Size()) - m_Offsets.back();
      }
    }
  }

  void
  ReadRow(const TiffOutputPage & output, const TiffPage & page, Offset plane, Offset y, char * into) const
  {
    const Offset each = page.Interleaved();
    if (output.content == Content::Image)
    {
      m_Values[output.image](output.first + (plane * page.height + y) * page.width * each, page.width * each, into);
      return;
    }
    const Header & header = m_Images[output.image];
    const auto [width, height] = output.fullSize;
    std::vector<char>   bytes(width * each * SizeOf(header.type));
    std::vector<double> full(width * each);
    std::vector<double> means(page.width * each, header.noData ? header.noData->first : NAN);
    std::vector<double> counts(means.size());
    for (Offset row = y * height / page.height; row < (y + 1) * height / page.height; ++row)
    {
      m_Values[output.image](output.first + (plane * height + row) * width * each, width * each, bytes.data());
      ConvertValues(bytes.data(), header.type, width * each, full.data(), Scalar::Double);
      for (Offset i = 0; i < width * each; ++i)
      {
        if (std::isfinite(full[i]) && !header.IsNoData(full[i]))
        {
          const Offset k = i / each * page.width / width * each + i % each;
          means[k] = ++counts[k] == 1 ? full[i] : means[k] + (full[i] - means[k]) / counts[k];
        }
      }
    }
    ConvertValues(means.data(), Scalar::Double, page.width * each, into, page.encoding.stored);
  }

  const TiffFile &            m_Form;
  const std::vector<Header> & m_Images;
  const std::vector<Values> & m_Values;
  const fs::path &            m_Source;
  ByteWriter                  m_File;
  std::vector<double>         m_Offsets;
  std::vector<double>         m_Counts;
};

/** Adds the most that a page may take in the file, and raises the memory that writing it takes. */
void
Measure(const TiffOutputPage & output, double & fileBytes, size_t & bufferBytes)
{
  const TiffPage page(output.directory);
  const Offset   rows = page.Planes() * page.Across() * (page.tiled ? page.Down() * page.chunkHeight : page.height);
  // Noise makes LZW longer than its input.
  fileBytes += static_cast<double>(rows * page.RowBytes()) * (page.IsRaw() ? 1 : 1.5) +
               static_cast<double>(output.directory.Print(0, 0, true).size()) +
               16.0 * static_cast<double>(page.Planes() * page.Across() * page.Down());
  bufferBytes = std::max(bufferBytes, page.BufferBytes());
  for (const TiffOutputPage & child : output.children)
  {
    Measure(child, fileBytes, bufferBytes);
  }
}
} // namespace

Plan
PlanTiff(const TiffFile &            form,
         std::vector<TiffOutputPage> pages,
         const std::vector<Header> & images,
         const fs::path &            source,
         const Destination &         to)
{
  Plan   plan{ images, {} };
  double fileBytes = 0;
  for (const TiffOutputPage & page : pages)
  {
    Measure(page, fileBytes, plan.bufferBytes);
  }
  const bool     namedBig = to.path.extension() == ".btf" || to.path.extension() == ".tf8";
  const TiffFile written{ form.bigEndian, form.isBigTiff || namedBig || fileBytes > UINT32_MAX };
  plan.write =
    [=, shared = std::make_shared<std::vector<TiffOutputPage>>(std::move(pages))](const std::vector<Values> & values) {
      Writer(written, images, values, source, to.path).Write(*shared);
    };
  return plan;
}
} // namespace itk::tnc::detail
