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
#include "formats/DataBlock.h"

#include "Messages.h"
#include "formats/Text.h"

namespace itk::tnc::detail
{
namespace
{
constexpr Offset ValuesAtOnce = 1 << 15;
}

void
DataBlock::SetImage(Header header, std::vector<Piece> pieces, Spelling spelling)
{
  header.type = m_Encoding.RealType();
  header.Check();
  const auto count = static_cast<Offset>(pieces.size());
  if (count == 0 || header.Values() % count != 0)
  {
    ThrowTruncated("its " + std::to_string(count) + " data files do not divide an image of " + header.Describe());
  }
  m_Share = header.Values() / count;
  const uint64_t bytes = m_Share * m_Encoding.Width();
  for (Piece & piece : pieces)
  {
    files.push_back(piece.path);
    if (spelling != Spelling::Binary)
    {
      this->ReadText(piece, spelling);
      continue;
    }
    const uint64_t size = ByteReader(piece.path, piece.packing, piece.start).Size();
    const uint64_t skip = piece.skip.value_or(size - std::min(size, bytes));
    if (const uint64_t held = size - std::min(size, skip); held < bytes)
    {
      ThrowTruncated("it has " + std::to_string(held) + " of the " + std::to_string(bytes) +
                     " bytes that its header claims");
    }
    piece.skip = skip;
  }
  m_Pieces = std::move(pieces);
  images = { std::move(header) };
}

void
DataBlock::ReadText(const Piece & piece, Spelling spelling)
{
  ByteReader         reader(piece.path, piece.packing, piece.start + piece.skip.value_or(0));
  const std::string  text = reader.Read(0, reader.Size());
  const size_t       width = m_Encoding.Width();
  const size_t       end = m_Spelt.size() + m_Share * width;
  const char * const between = " \t\r\n,";
  size_t             at = text.find_first_not_of(between);
  while (at != std::string::npos && m_Spelt.size() < end)
  {
    const size_t      next = spelling == Spelling::Decimal ? text.find_first_of(between, at) : at + 2;
    const std::string word = text.substr(at, next - at);
    const auto        number = ToNumber(spelling == Spelling::Decimal ? word : "0x" + word);
    if (!number)
    {
      ThrowTruncated(Quote(word.substr(0, 20)) + " among its values is no number");
    }
    alignas(double) std::array<char, sizeof(double)> bytes{};
    (spelling == Spelling::Decimal ? m_Encoding : Encoding{ Scalar::UInt8 })
      .Encode(&*number, Scalar::Double, 1, bytes.data());
    m_Spelt.append(bytes.data(), spelling == Spelling::Decimal ? width : 1);
    at = text.find_first_not_of(between, next);
  }
  if (m_Spelt.size() < end)
  {
    ThrowTruncated("its values end early");
  }
  if (at != std::string::npos && text.find(',') != std::string::npos)
  {
    throw std::runtime_error(
      "it has more values than its header claims; if their commas are decimal commas, write points");
  }
}

void
DataBlock::Read(size_t, Offset first, Offset count, void * into)
{
  const Scalar      type = images.front().type;
  const size_t      width = m_Encoding.Width();
  std::vector<char> bytes(std::min(count, ValuesAtOnce) * width);
  for (Offset at = first, length = 0; at < first + count; at += length)
  {
    length = std::min({ first + count - at, ValuesAtOnce, m_Share - at % m_Share });
    if (m_Spelt.empty())
    {
      const auto    number = static_cast<size_t>(at / m_Share);
      const Piece & piece = m_Pieces[number];
      if (!m_Reader || m_Open != number)
      {
        m_Reader = std::make_unique<ByteReader>(piece.path, piece.packing, piece.start);
        m_Open = number;
      }
      m_Reader->Read(piece.skip.value_or(0) + at % m_Share * width, length * width, bytes.data());
    }
    else
    {
      m_Spelt.copy(bytes.data(), length * width, at * width);
    }
    m_Encoding.Decode(bytes.data(), length, static_cast<char *>(into) + (at - first) * SizeOf(type), type);
  }
}

Encoding
DataBlock::EncodingFor(const Header & result) const
{
  return result.retyped ? Encoding{ result.type, m_Encoding.bigEndian } : m_Encoding;
}

void
WriteValues(ByteWriter & file, const Header & header, const Values & values, const Encoding & encoding)
{
  std::vector<char> real(ValuesAtOnce * SizeOf(header.type));
  std::vector<char> bytes(ValuesAtOnce * encoding.Width());
  for (Offset at = 0, total = header.Values(); at < total; at += ValuesAtOnce)
  {
    const Offset length = std::min(total - at, ValuesAtOnce);
    values(at, length, real.data());
    encoding.Encode(real.data(), header.type, length, bytes.data());
    file.Write({ bytes.data(), length * encoding.Width() });
  }
}
} // namespace itk::tnc::detail
