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
#ifndef itkTNCWindow_h
#define itkTNCWindow_h

#include "image/itkTNCGeometry.h"
#include "image/itkTNCTeam.h"

namespace itk::tnc::detail
{
/** A tile's place in the image, and the way between the image's lines and the rows of a solver's grid. */
class Window
{
public:
  using Point = std::array<Offset, 3>;

  Window(const Geometry & geometry, const Box & coreBox, const Box & paddedBox, Executor & executor)
    : core(coreBox)
    , padded(paddedBox)
    , grid(geometry.GridOf(padded.size))
    , team(executor, padded.Pixels())
    , m_Geometry(geometry)
    , m_Lines(team, 2 * grid.PaddedWidth())
  {}

  static size_t
  Bytes(const Grid & grid, unsigned int workers)
  {
    return 2 * grid.PaddedWidth() * workers * sizeof(double);
  }

  const Geometry &
  GetGeometry() const
  {
    return m_Geometry;
  }

  Point
  ToGrid(const Index & index) const
  {
    Point point{};
    for (unsigned int k = 0; k < 3; ++k)
    {
      point[k] = index[m_Geometry.Axes()[k]] - padded.index[m_Geometry.Axes()[k]];
    }
    return point;
  }

  /** Calls task(line, its first grid point, room for twice its values) for each grid row's share of the box. */
  template <typename TTask>
  void
  ForEachLine(const Box & box, unsigned int channel, const TTask & task) const
  {
    const auto & axes = m_Geometry.Axes();
    const Grid   part = m_Geometry.GridOf(box.size);
    team.ForEachRow<KeepDenormals>(part, [&](Offset y, Offset z, unsigned int worker) {
      Line line{ box.index, axes[0], part.size[0], channel };
      line.start[axes[1]] += y;
      line.start[axes[2]] += z;
      task(line, this->ToGrid(line.start), m_Lines[worker]);
    });
  }

  /** As ForEachLine over the padded box, with the source's view first, and each line moved into the image. */
  template <typename TTask>
  void
  ReadLines(Source & source, unsigned int channel, const TTask & task) const
  {
    this->ForEachPiece(padded, 0, [&](const Box & piece) {
      const MaskedView view = source.Read({ this->InImage(piece.index), piece.size });
      this->ForEachLine(piece, channel, [&](Line line, const Point & at, double * values) {
        line.start = this->InImage(line.start);
        task(view, line, at, values);
      });
    });
  }

  const Box  core;
  const Box  padded; // Between periodic faces it may reach outside the image.
  const Grid grid;
  const Team team;

private:
  Index
  InImage(Index index) const
  {
    std::transform(index.begin(), index.end(), m_Geometry.ImageSize().begin(), index.begin(), Wrap);
    return index;
  }

  /** Splits the box where it crosses a periodic face, from this axis on. */
  template <typename TTask>
  void
  ForEachPiece(const Box & box, unsigned int axis, const TTask & task) const
  {
    if (axis == 3)
    {
      task(box);
      return;
    }
    const Offset period = m_Geometry.ImageSize()[axis];
    const Offset end = box.index[axis] + box.size[axis];
    for (Box piece = box; piece.index[axis] < end; piece.index[axis] += piece.size[axis])
    {
      piece.size[axis] = std::min(end - piece.index[axis], period - Wrap(piece.index[axis], period));
      this->ForEachPiece(piece, axis + 1, task);
    }
  }

  const Geometry &      m_Geometry;
  const Scratch<double> m_Lines;
};
} // namespace itk::tnc::detail

#endif
