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
#ifndef itkTNCBlending_h
#define itkTNCBlending_h

#include "run/itkTNCTile.h"
#include "solvers/itkTNCSolver.h"

// From a tile's channels to one blend of them, and back.
namespace itk::tnc::detail
{
/** Of ReadBlend's fields, and of the job's changes. */
template <typename T>
size_t
BlendingBytes(const Grid & grid, const Model & model)
{
  return (model.IsJoint() ? 3 * Field<T>::Bytes(grid) : 0) +
         model.mix.size() * grid.Rows() * grid.size[0] * sizeof(float);
}

/** Fills the solver's data and level. Pixels that a channel keeps become NaN in its changes. */
template <typename T>
void
ReadBlend(const Tile::Job & job, Source & source, const Solver<T> & solver);

/** Shares a line of the blend's change out among the channels' changes. `room` is as long. */
void
AddToChannels(const Tile::Job & job, Line line, const double * change, double * room);
} // namespace itk::tnc::detail

#endif
