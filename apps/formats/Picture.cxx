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
#include "StagedFile.h"
#include "formats/ItkFile.h"
#include "formats/Text.h"
#include "formats/tiff/Directory.h"
#include "itk_zlib.h"

#include <tiff.h>

#include <utility>

// PNG and JPEG. ITK codes the pixels, and the pieces around them, such as EXIF and colour profiles, are moved over.
namespace itk::tnc::detail
{
namespace
{
using namespace std::string_literals;

/** A chunk of a PNG file or a segment of a JPEG file, with its marker and its length. */
struct Piece
{
  std::string name; // the chunk's, or the marker's second byte
  uint64_t    at;
  uint64_t    length;
};

/** What differs between the two formats. */
struct Syntax
{
  const char * reader;

  /** Throws for a file that ends early, since the reader would fill in the rest. */
  std::vector<Piece> (*split)(ByteReader & file);

  /** Whether the piece says nothing of how the pixels are coded. `start` has its first bytes. */
  bool (*isNote)(const Piece & piece, const std::string & start);

  /** Where the TIFF structure starts within a piece of EXIF data, or 0 for another piece. */
  size_t (*findExif)(const Piece & piece, const std::string & start);

  std::string (*wrapExif)(const std::string & tiff);

  size_t notesAt; // how many bytes of a file come before its notes
};

std::vector<Piece>
SplitPng(ByteReader & file)
{
  std::vector<Piece> pieces;
  for (uint64_t at = 8; pieces.empty() || pieces.back().name != "IEND"; at += pieces.back().length)
  {
    const std::string head = file.Peek(at, 8);
    if (head.size() < 8 || at + 12 + Load<uint32_t>(head, 0, true) > file.Size())
    {
      ThrowTruncated("it has no end marker");
    }
    pieces.push_back({ head.substr(4), at, uint64_t{ 12 } + Load<uint32_t>(head, 0, true) });
    if (pieces.back().name == "acTL")
    {
      throw std::runtime_error("it is an animation, which is unsupported; save its frames as a TIFF stack");
    }
  }
  return pieces;
}

std::vector<Piece>
SplitJpeg(ByteReader & file)
{
  std::vector<Piece> pieces;
  uint64_t           at = 2;
  for (std::string head = file.Peek(at, 4); head.size() == 4 && head[0] == '\xff' && head[1] != '\xda';
       head = file.Peek(at, 4))
  {
    if (head[1] != '\xff')
    {
      pieces.push_back({ head.substr(1, 1), at, uint64_t{ 2 } + Load<uint16_t>(head, 2, true) });
    }
    at += head[1] == '\xff' ? 1 : pieces.back().length;
  }
  // The scans must have their end marker. A thumbnail's comes before them.
  pieces.push_back({ "\xda", at, file.Size() - std::min(at, file.Size()) });
  for (std::string block; (block = file.Peek(at, 1U << 16U)).find("\xff\xd9") == std::string::npos;
       at += block.size() - 1)
  {
    if (block.size() < 2)
    {
      ThrowTruncated("it has no end marker");
    }
  }
  return pieces;
}

/** A small first letter marks what a decoder can do without. The exceptions speak of the stored bits. */
bool
IsPngNote(const Piece & piece, const std::string &)
{
  return piece.name[0] >= 'a' &&
         std::string_view("tRNS bKGD sBIT hIST iDOT").find(piece.name) == std::string_view::npos;
}

/** Adobe's segment names the coding of the colours, and MPF points to further pictures after the end. */
bool
IsJpegNote(const Piece & piece, const std::string & start)
{
  const auto marker = static_cast<uint8_t>(piece.name[0]);
  return ((marker >= 0xe0 && marker <= 0xef && marker != 0xee) || marker == 0xfe) && start.find("MPF\0"s) != 4;
}

size_t
FindPngExif(const Piece & piece, const std::string & start)
{
  return piece.name != "eXIf" ? 0 : (start.substr(8, 4) == "Exif" ? 14 : 8);
}

size_t
FindJpegExif(const Piece & piece, const std::string & start)
{
  return piece.name == "\xe1" && start.find("Exif\0"s) == 4 ? 10 : 0;
}

std::string
WrapPngExif(const std::string & tiff)
{
  std::string chunk;
  Append(chunk, static_cast<uint32_t>(tiff.size()), true);
  chunk += "eXIf" + tiff;
  const auto sum = crc32(0, reinterpret_cast<const Bytef *>(&chunk[4]), static_cast<uInt>(chunk.size() - 4));
  Append(chunk, static_cast<uint32_t>(sum), true);
  return chunk;
}

std::string
WrapJpegExif(const std::string & tiff)
{
  std::string segment = "\xff\xe1";
  Append(segment, static_cast<uint16_t>(tiff.size() + 8), true);
  return segment + "Exif\0\0"s + tiff;
}

constexpr Syntax Png{ "PNG", SplitPng, IsPngNote, FindPngExif, WrapPngExif, 33 };
constexpr Syntax Jpeg{ "JPEG", SplitJpeg, IsJpegNote, FindJpegExif, WrapJpegExif, 2 };

std::string
StartOf(ByteReader & file, const Piece & piece)
{
  return file.Peek(piece.at, std::min<uint64_t>(piece.length, 16));
}

/** Has ITK write the pixels, and then puts `notes` after its own or in their place. */
Plan
PlanPicture(const Syntax &                            syntax,
            const Header &                            header,
            const Destination &                       to,
            const std::function<void(ByteWriter &)> & notes,
            bool                                      replaces)
{
  Plan plan = CreateWithItk(header, to);
  plan.write = [=, &syntax, write = plan.write](const std::vector<Values> & values) {
    write(values);
    const fs::path bare = to.path.string() + ".bare";
    fs::rename(to.path, bare);
    {
      ByteReader coded(bare);
      ByteWriter file(to.path);
      file.Copy(coded, 0, syntax.notesAt);
      bool noted = false;
      for (const Piece & piece : syntax.split(coded))
      {
        const bool isNote = syntax.isNote(piece, StartOf(coded, piece));
        if (piece.at >= syntax.notesAt && !(isNote && replaces))
        {
          if (!(isNote || std::exchange(noted, true)))
          {
            notes(file);
          }
          file.Copy(coded, piece.at, piece.length);
        }
      }
      file.Close();
    }
    fs::remove(bare);
  };
  return plan;
}

class Picture : public ItkFile
{
public:
  /** ITK reads `standIn` if there is one. */
  Picture(const Syntax & syntax, const fs::path & path, std::vector<Piece> pieces, std::unique_ptr<StagedFile> standIn)
    : ItkFile(standIn ? standIn->Path() : path, syntax.reader)
    , m_StandIn(std::move(standIn))
    , m_Syntax(syntax)
    , m_Path(path)
  {
    ByteReader file(path);
    bool       isAdobes = false;
    for (Piece & piece : pieces)
    {
      isAdobes = isAdobes || piece.name == "\xee";
      const std::string start = StartOf(file, piece);
      if (const size_t exif = syntax.findExif(piece, start); exif && images[0].orientation == 1)
      {
        images[0].SetOrientation(this->OrientationAt(piece.at + exif));
      }
      if (syntax.isNote(piece, start))
      {
        m_Notes.push_back(std::move(piece));
      }
    }
    // Four channels without Adobe's segment are RGBA, as ITK writes it.
    if (isAdobes && images[0].Count(Axis::Kind::Channel) == 4)
    {
      throw std::runtime_error("its colours are CMYK, which is unsupported in JPEG; save it as RGB or as TIFF");
    }
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> & results, const Destination & to) override
  {
    const auto notes = [this](ByteWriter & file) {
      ByteReader source(m_Path);
      for (const Piece & piece : m_Notes)
      {
        file.Copy(source, piece.at, piece.length);
      }
    };
    Plan plan = PlanPicture(m_Syntax, results[0], to, notes, true);
    plan.images = results;
    return plan;
  }

private:
  unsigned int
  OrientationAt(uint64_t offset)
  {
    try
    {
      return TiffFile::Read(m_Path, offset, true).pages[0].Integer(TIFFTAG_ORIENTATION, 1);
    }
    catch (const std::runtime_error &)
    {
      warnings.emplace_back("its EXIF data is damaged, so its orientation is unknown");
      return 1;
    }
  }

  std::unique_ptr<StagedFile> m_StandIn;
  const Syntax &              m_Syntax;
  fs::path                    m_Path;
  std::vector<Piece>          m_Notes;
};

template <const Syntax & TSyntax>
std::unique_ptr<Container>
Open(const fs::path & path, const Request &)
{
  ByteReader                  file(path);
  std::vector<Piece>          pieces = TSyntax.split(file);
  std::unique_ptr<StagedFile> standIn;
  // ITK would shift the values down to their significant bits, which darkens the picture.
  if (const auto bits = std::find_if(pieces.begin(), pieces.end(), [](auto & piece) { return piece.name == "sBIT"; });
      bits != pieces.end())
  {
    standIn = std::make_unique<StagedFile>(fs::temp_directory_path() / "tnc-picture.png");
    ByteWriter copy(standIn->Path());
    copy.Copy(file, 0, bits->at);
    copy.Copy(file, bits->at + bits->length, file.Size() - bits->at - bits->length);
    copy.Close();
  }
  return std::make_unique<Picture>(TSyntax, path, std::move(pieces), std::move(standIn));
}

template <const Syntax & TSyntax>
Plan
Create(const Header & header, const Destination & to)
{
  if (header.orientation == 1)
  {
    return CreateWithItk(header, to);
  }
  TiffDirectory exif;
  exif.Set(TIFFTAG_ORIENTATION, TIFF_SHORT, { static_cast<double>(header.orientation) });
  const std::string signature = TiffFile().Signature();
  const std::string note = TSyntax.wrapExif(signature + exif.Print(signature.size(), 0, false));
  Plan              plan = PlanPicture(
    TSyntax, header, to, [note](ByteWriter & file) { file.Write(note); }, false);
  plan.images[0].SetOrientation(header.orientation);
  return plan;
}
} // namespace

Format
PngFormat()
{
  return {
    "PNG", { ".png" }, [](std::string_view start, bool) { return StartsWith(start, "\x89PNG"); }, Open<Png>, Create<Png>
  };
}

Format
JpegFormat()
{
  return { "JPEG",
           { ".jpg", ".jpeg" },
           [](std::string_view start, bool) { return StartsWith(start, "\xff\xd8\xff"); },
           Open<Jpeg>,
           Create<Jpeg> };
}
} // namespace itk::tnc::detail
