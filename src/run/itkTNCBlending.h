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
