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
#ifndef Encoding_h
#define Encoding_h

#include "formats/Header.h"

namespace itk::tnc::detail
{
/** Rounds and clamps. Between equal types it is exact. */
void
ConvertValues(const void * from, Scalar fromType, Offset count, void * into, Scalar intoType);

/** How a file stores each value. */
struct Encoding
{
  size_t
  Width() const
  {
    return isHalf ? 2 : SizeOf(stored);
  }

  bool
  Rescales() const
  {
    return slope != 1 || intercept != 0;
  }

  /** The type that holds the values after the rescale. */
  Scalar
  RealType() const;

  /** The bytes are aligned for their type, and are spoilt. */
  void
  Decode(char * bytes, Offset count, void * into, Scalar type) const;

  void
  Encode(const void * values, Scalar type, Offset count, char * bytes) const;

  Scalar stored{ Scalar::Float };
  bool   bigEndian{ false };
  bool   isHalf{ false }; // a Float of 16 bits
  double slope{ 1.0 };
  double intercept{ 0.0 };
};
} // namespace itk::tnc::detail

#endif
