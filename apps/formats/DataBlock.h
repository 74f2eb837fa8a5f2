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
#ifndef DataBlock_h
#define DataBlock_h

#include "formats/Encoding.h"
#include "formats/Format.h"

namespace itk::tnc::detail
{
/** A container whose values follow each other without a gap, in one file or in equal shares of several. */
class DataBlock : public Container
{
public:
  void
  Read(size_t image, Offset first, Offset count, void * into) override;

protected:
  struct Piece
  {
    fs::path                path;
    Packing                 packing{ Packing::None };
    uint64_t                start{ 0 }; // where packed data begins
    std::optional<uint64_t> skip{ 0 };  // Bytes from there to the values. Without it, they end the file.
  };

  enum class Spelling : uint8_t
  {
    Binary,
    Decimal,
    Hexadecimal
  };

  /** Makes this the container's image, in m_Encoding. Throws unless the pieces hold all of it. */
  void
  SetImage(Header header, std::vector<Piece> pieces, Spelling spelling = Spelling::Binary);

  /** The file's own, unless the user chose a type. */
  Encoding
  EncodingFor(const Header & result) const;

  Encoding m_Encoding;

private:
  void
  ReadText(const Piece & piece, Spelling spelling);

  std::vector<Piece>          m_Pieces;
  Offset                      m_Share{ 0 }; // values in each piece
  std::unique_ptr<ByteReader> m_Reader;
  size_t                      m_Open{ 0 };
  std::string                 m_Spelt; // the values of a file of text, as bytes
};

/** Writes all values of an image, one after another. */
void
WriteValues(ByteWriter & file, const Header & header, const Values & values, const Encoding & encoding);
} // namespace itk::tnc::detail

#endif
