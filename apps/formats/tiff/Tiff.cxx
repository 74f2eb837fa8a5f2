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
#include "Messages.h"
#include "formats/Text.h"
#include "formats/tiff/Stack.h"
#include "formats/tiff/Writer.h"

#include <tiff.h>

namespace itk::tnc::detail
{
namespace
{
using Content = TiffOutputPage::Content;

/** Not a thumbnail, an overview or a mask. */
bool
IsFullPage(const TiffDirectory & directory)
{
  return (directory.Integer(TIFFTAG_SUBFILETYPE, 0) & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0 &&
         directory.Integer(TIFFTAG_OSUBFILETYPE, 1) != OFILETYPE_REDUCEDIMAGE;
}

class Tiff : public Container
{
public:
  Tiff(const fs::path & path, const Request & request)
    : m_Path(path)
    , m_File(TiffFile::Read(path))
    , m_Pages{ {}, fs::file_size(path), warnings }
  {
    this->ReadPages(request.converts);
    for (const auto read :
         { ReadOmeStacks, ReadImageJStack, ReadZeissStack, ReadMetaMorphStack, ReadShapedStacks, ReadPlainStacks })
    {
      m_Stacks = m_Stacks.empty() ? read(m_Pages) : std::move(m_Stacks);
    }
    for (TiffStack & stack : m_Stacks)
    {
      const TiffDirectory & directory = *m_Pages.pages[stack.pages.front()].directory;
      stack.header.SetOrientation(directory.Integer(TIFFTAG_ORIENTATION, 1));
      ReadGeoTiff(directory, stack.header);
      stack.header.Check();
    }
    this->Pick(request);
    if (std::error_code error;
        m_Stacks[0].header.frame != Header::Frame::Map && fs::exists(fs::path(path).replace_extension(".tfw"), error))
    {
      warnings.emplace_back(
        "the scale and place in its .tfw file are not read; gdal_translate moves them into the file");
    }
    for (const TiffStack & stack : m_Stacks)
    {
      images.push_back(stack.header);
    }
  }

  void
  Read(size_t image, Offset first, Offset count, void * into) override
  {
    const TiffStack &  stack = m_Stacks[image];
    const TiffPixels & like = m_Pages.pages[stack.pages.front()];
    const Offset       width = like.RowValues();
    const Offset       rows = like.Rows() * stack.slices;
    const size_t       size = SizeOf(like.Type());
    if (!m_Reader)
    {
      m_Reader = std::make_unique<TiffPageReader>(m_Path, images[0].noData ? images[0].noData->first : m_Absent);
    }
    for (Offset at = first, length = 0; at < first + count; at += length)
    {
      length = std::min(first + count - at, width - at % width);
      const char * const row = m_Reader->Row(m_Pages.pages[stack.pages[at / width / rows]], at / width % rows);
      std::memcpy(static_cast<char *>(into) + (at - first) * size, row + at % width * size, length * size);
    }
  }

  void
  Release() override
  {
    m_Reader.reset();
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    const TiffDirectory & start = *m_Pages.pages[0].directory;
    const bool            wantsOme =
      EndsWith(Lower(to.path.stem().string()), ".ome") && !IsOme(start.Text(TIFFTAG_IMAGEDESCRIPTION));
    const bool recasts =
      results[0].retyped &&
      (m_Pages.pages[0].page.isComplex || start.Text(TIFFTAG_IMAGEDESCRIPTION).find("\"dtype\"") != std::string::npos);
    // Zeiss's and MetaMorph's records point to places in the file.
    if (results.size() != m_StacksInFile || start.Has(TiffZeissInfo) || start.Has(TiffMetaMorphPlanes) ||
        ((wantsOme || recasts) && results.size() == 1))
    {
      return std::nullopt;
    }
    std::map<const TiffDirectory *, TiffOutputPage> filtered;
    std::vector<std::string>                        changes;
    for (size_t image = 0; image < m_Stacks.size(); ++image)
    {
      const TiffStack & stack = m_Stacks[image];
      for (size_t i = 0; i < stack.pages.size(); ++i)
      {
        const TiffPixels & pixels = m_Pages.pages[stack.pages[i]];
        const Offset       first = static_cast<Offset>(i) * pixels.Rows() * pixels.RowValues();
        filtered.emplace(pixels.directory,
                         TiffOutputPage{ Adapt(pixels, results[image], to, changes),
                                         Content::Image,
                                         image,
                                         first,
                                         stack.slices,
                                         { pixels.page.width, pixels.page.height } });
      }
    }
    std::vector<TiffOutputPage> pages;
    std::optional<size_t>       lastFull;
    for (const TiffDirectory & directory : m_File.pages)
    {
      const auto     found = filtered.find(&directory);
      TiffOutputPage page = found != filtered.end()
                              ? std::move(found->second)
                              : this->Follower(directory, lastFull ? &pages[*lastFull] : nullptr, results, to);
      lastFull = found != filtered.end() ? pages.size() : lastFull;
      for (size_t i = 0; directory.Has(TIFFTAG_SUBIFD) && i < directory.entries.at(TIFFTAG_SUBIFD).children.size(); ++i)
      {
        page.children.push_back(this->Follower(
          directory.entries.at(TIFFTAG_SUBIFD).children[i], found != filtered.end() ? &page : nullptr, results, to));
      }
      pages.push_back(std::move(page));
    }
    Plan plan = PlanTiff(m_File, std::move(pages), results, m_Path, to);
    plan.warnings = changes;
    if (m_Unchanged > 0)
    {
      plan.warnings.push_back(std::to_string(m_Unchanged) +
                              " pages, such as thumbnails, are no part of an image and are copied as they are");
    }
    return plan;
  }

private:
  void
  ReadPages(bool converts)
  {
    const std::string description = m_File.pages[0].Text(TIFFTAG_IMAGEDESCRIPTION);
    m_IsMeasured = IsImageJ(description) || IsOme(description);
    m_Absent = ToNumber(m_File.pages[0].Text(TiffGdalNoData)).value_or(0);
    const bool anyFull = std::any_of(m_File.pages.begin(), m_File.pages.end(), IsFullPage);
    for (TiffDirectory & directory : m_File.pages)
    {
      // Zeiss writes a depth for each channel in a way that is not TIFF's, and OME counts every page.
      if (directory.Has(TIFFTAG_BITSPERSAMPLE) && m_File.pages[0].Has(TiffZeissInfo) && IsFullPage(directory))
      {
        MendZeissDepth(directory);
      }
      if (IsFullPage(directory) || !anyFull || IsOme(description))
      {
        const TiffPixels & pixels =
          m_Pages.pages.emplace_back(directory, m_IsMeasured || m_File.pages[0].Has(TiffZeissInfo), converts);
        TiffDecoder::RequireCodec(pixels.page);
        pixels.page.CheckComplete(m_Pages.fileSize);
        bufferBytes = std::max(bufferBytes, pixels.BufferBytes());
      }
    }
  }

  /** With two channels, the value is a pointer although the two numbers would fit in its place. */
  void
  MendZeissDepth(TiffDirectory & directory) const
  {
    const std::string & bytes = directory.entries.at(TIFFTAG_BITSPERSAMPLE).bytes;
    if (bytes.size() == 4 && bytes.substr(0, 2) != bytes.substr(2))
    {
      directory.entries.at(TIFFTAG_BITSPERSAMPLE).bytes = ByteReader(m_Path).Read(Load<uint32_t>(bytes, 0, false), 4);
    }
  }

  void
  Pick(const Request & request)
  {
    m_StacksInFile = m_Stacks.size();
    if (request.series.empty() && (m_Stacks.size() == 1 || !request.converts))
    {
      return;
    }
    std::vector<std::string> list;
    for (size_t i = 0; i < m_Stacks.size(); ++i)
    {
      if (request.series == std::to_string(i + 1))
      {
        m_Stacks = { m_Stacks[i] };
        return;
      }
      if (i < 20)
      {
        list.push_back(std::to_string(i + 1) + " (" + m_Stacks[i].header.Describe() + ')');
      }
    }
    throw std::runtime_error("it holds " +
                             (request.series.empty() ? "several images, which only a TIFF file holds together"
                                                     : "no series " + Quote(request.series)) +
                             "; pick one with --series NUMBER: " + Join(list, ", "));
  }

  /** The directory for the page's result. */
  static TiffDirectory
  Adapt(const TiffPixels & pixels, const Header & result, const Destination & to, std::vector<std::string> & changes)
  {
    const auto tell = [&](const std::string & change) {
      if (!std::count(changes.begin(), changes.end(), change))
      {
        changes.push_back(change);
      }
    };
    TiffDirectory directory = *pixels.directory;
    directory.Erase({ TIFFTAG_FILLORDER, TIFFTAG_SUBIFD });
    if (!IsLosslessAndWritable(pixels.page))
    {
      directory.Set(TIFFTAG_COMPRESSION, TIFF_SHORT, { COMPRESSION_ADOBE_DEFLATE });
      directory.Erase({ TIFFTAG_JPEGTABLES,
                        TIFFTAG_PREDICTOR,
                        TIFFTAG_GROUP3OPTIONS,
                        TIFFTAG_GROUP4OPTIONS,
                        TIFFTAG_LERC_PARAMETERS });
      directory.entries.erase(directory.entries.lower_bound(TIFFTAG_JPEGPROC),
                              directory.entries.upper_bound(TIFFTAG_JPEGACTABLES));
      tell("its compression becomes Deflate, which loses nothing");
    }
    if (pixels.BecomesRGB())
    {
      directory.Set(TIFFTAG_PHOTOMETRIC, TIFF_SHORT, { PHOTOMETRIC_RGB });
      directory.Set(TIFFTAG_SAMPLESPERPIXEL, TIFF_SHORT, { 3 });
      directory.Set(TIFFTAG_PLANARCONFIG, TIFF_SHORT, { PLANARCONFIG_CONTIG });
      directory.Erase({ TIFFTAG_COLORMAP,
                        TIFFTAG_EXTRASAMPLES,
                        TIFFTAG_YCBCRSUBSAMPLING,
                        TIFFTAG_YCBCRCOEFFICIENTS,
                        TIFFTAG_YCBCRPOSITIONING,
                        TIFFTAG_REFERENCEBLACKWHITE });
      if (pixels.page.photometric == PHOTOMETRIC_CIELAB)
      {
        directory.Erase({ TIFFTAG_ICCPROFILE });
      }
      tell("its colours become plain RGB");
    }
    const bool recast = result.retyped && (result.type != pixels.Type() ||
                                           pixels.page.bits != 8 * static_cast<Offset>(SizeOf(result.type)));
    if (recast || pixels.BecomesRGB() || (pixels.page.bits == 24 && result.type == Scalar::Float))
    {
      SetSampleType(directory, result.type);
    }
    if ((recast || result.isMap) && !pixels.BecomesRGB() &&
        (directory.Has(TIFFTAG_COLORMAP) || (result.isMap && pixels.page.photometric == PHOTOMETRIC_MINISWHITE)))
    {
      directory.Erase({ TIFFTAG_COLORMAP });
      directory.Set(TIFFTAG_PHOTOMETRIC, TIFF_SHORT, { PHOTOMETRIC_MINISBLACK });
      if (!result.isMap)
      {
        tell("its lookup table does not fit the new type, and is left out");
      }
    }
    const std::string description = directory.Text(TIFFTAG_IMAGEDESCRIPTION);
    if (IsOme(description))
    {
      directory.SetText(TIFFTAG_IMAGEDESCRIPTION,
                        UpdateOme(description, to.name, recast ? std::optional(result.type) : std::nullopt));
    }
    if (result.isMap)
    {
      directory.Erase({ TiffGdalMetadata,
                        TiffImageJCounts,
                        TiffImageJData,
                        TIFFTAG_ICCPROFILE,
                        TIFFTAG_SMINSAMPLEVALUE,
                        TIFFTAG_SMAXSAMPLEVALUE });
      if (directory.Has(TiffGdalNoData))
      {
        directory.SetText(TiffGdalNoData, "nan");
      }
      if (IsImageJ(description))
      {
        directory.SetText(TIFFTAG_IMAGEDESCRIPTION, WithoutImageJValues(description));
      }
    }

    return directory;
  }

  /** A page that is no part of an image. If it is a smaller copy of `full`, it is made anew from the result. */
  TiffOutputPage
  Follower(const TiffDirectory &       directory,
           const TiffOutputPage *      full,
           const std::vector<Header> & results,
           const Destination &         to)
  {
    const TiffPixels pixels(directory, m_IsMeasured, false);
    pixels.page.CheckComplete(m_Pages.fileSize);
    const bool isMask = (directory.Integer(TIFFTAG_SUBFILETYPE, 0) & FILETYPE_MASK) != 0;
    if (full && !isMask && !IsFullPage(directory))
    {
      const TiffPixels & like = m_Pages.pages[m_Stacks[full->image].pages.front()];
      const double       shape = static_cast<double>(pixels.page.width * like.page.height) /
                           static_cast<double>(pixels.page.height * like.page.width);
      if (pixels.Type() == like.Type() && pixels.Rows() / pixels.page.height == like.Rows() / like.page.height &&
          pixels.RowValues() / pixels.page.width == like.RowValues() / like.page.width &&
          pixels.page.width <= like.page.width && pixels.page.height <= like.page.height &&
          std::abs(shape - 1) <= 2.0 / static_cast<double>(std::min(pixels.page.width, pixels.page.height)))
      {
        std::vector<std::string> unsaid;
        return {
          Adapt(pixels, results[full->image], to, unsaid), Content::Reduced, full->image, full->first, 1, full->fullSize
        };
      }
    }
    if (pixels.page.compression == COMPRESSION_OJPEG)
    {
      throw std::runtime_error("a thumbnail in the old JPEG compression cannot be copied; write another format");
    }
    m_Unchanged += !isMask;
    return { directory, Content::Unchanged };
  }

  fs::path                        m_Path;
  TiffFile                        m_File;
  TiffPages                       m_Pages;
  std::vector<TiffStack>          m_Stacks;
  size_t                          m_StacksInFile{ 0 };
  size_t                          m_Unchanged{ 0 };
  bool                            m_IsMeasured{ false };
  double                          m_Absent{ 0.0 };
  std::unique_ptr<TiffPageReader> m_Reader;
};
} // namespace

Format
TiffFormat()
{
  return { "TIFF",
           { ".tif", ".tiff", ".btf", ".tf8" },
           [](std::string_view start, bool) { return IsTiff(start); },
           [](const fs::path & path, const Request & request) -> std::unique_ptr<Container> {
             return std::make_unique<Tiff>(path, request);
           },
           CreateTiff };
}
} // namespace itk::tnc::detail
