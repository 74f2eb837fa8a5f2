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
#ifndef itkTNCRefinement_h
#define itkTNCRefinement_h

#include "detail/itkTNCModel.h"
#include "image/itkTNCGeometry.h"
#include "image/itkTNCTeam.h"

namespace itk::tnc::detail
{
/** A second pass over the noisy data, with a solver's result as its pilot: similar blocks are grouped, and filtered
 * together in a cosine basis. It follows the second stage of BM3D (Dabov, Foi, Katkovnik and Egiazarian, 2007). */
class Refinement
{
public:
  using Point = std::array<Offset, 3>;

  explicit Refinement(const Geometry & geometry);

  /** How far a pixel's result depends on the pilot, along an axis of the grid. */
  Offset
  Reach(unsigned int axis) const;

  size_t
  Bytes(const Grid & grid) const;

  template <typename T>
  struct Fields
  {
    const Field<T> & data;
    const Field<T> & solution;
    const Field<T> * level;
    Point            origin; // of the grid in the image, to which the blocks' lattice is fixed
    Point            begin;  // of the pixels that are wanted
    Point            size;
  };

  /** Changes the solution's wanted pixels. `onProgress` gets the share that is done, on the caller's thread. */
  template <typename T>
  void
  Apply(const Fields<T> &                   fields,
        const Model &                       model,
        double                              strength,
        const Team &                        team,
        const std::function<void(double)> & onProgress) const;

private:
  struct Canvas;

  std::array<unsigned int, 3> m_Order; // the grid's axes along, across and through the survey's patches
  bool                        m_Fits;
  bool                        m_HasCubes;

  // These follow that order.
  Point m_Block{ 1, 1, 1 };
  Point m_Step{ 1, 1, 1 };
  Point m_Radius{};
};
} // namespace itk::tnc::detail

#endif
