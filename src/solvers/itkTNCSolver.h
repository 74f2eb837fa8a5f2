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
#ifndef itkTNCSolver_h
#define itkTNCSolver_h

#include "detail/itkTNCModel.h"
#include "solvers/itkTNCBlur.h"

#include <numeric>

namespace itk::tnc::detail
{
/** Of the blur that gives the trend. */
inline double
TrendVariance(double width)
{
  return 14 * std::max(width, 1.0);
}

/** What the two solvers share: the data f, the solution v and the energy. Values are on the model's scale. */
template <typename T>
class Solver
{
public:
  Solver(const Grid & grid, const Model & model, const Team & team, Arena & arena)
    : m_Grid(grid)
    , m_Model(model)
    , m_Team(team)
    , m_Kernels(SelectKernels<T>(grid.dimension))
    , m_Data(grid, 0, &arena)
    , m_Solution(grid, 0, &arena)
    , m_Scratch(team, SubstepScratchLength(grid), &arena)
    , m_WholeRows(grid.Rows())
    , m_RowSums(grid.Rows())
  {
    if (model.followsNoise)
    {
      m_Guide.level = &m_Level.emplace(grid, 0, &arena);
    }
    for (unsigned int axis = 0; model.trend > 0 && axis < grid.dimension; ++axis)
    {
      m_Trend.emplace_back(grid, 0, &arena);
    }
    m_Guide.trend = m_Trend.empty() ? nullptr : m_Trend.data();
  }
  virtual ~Solver() = default;

  /** To be filled before CompleteData and Start. */
  const Field<T> &
  Data() const
  {
    return m_Data;
  }

  /** The local sigma over the model's, to be filled likewise. Null where it is 1 throughout. */
  const Field<T> *
  Level() const
  {
    return m_Guide.level;
  }

  /** Free for other uses until Start. */
  const Field<T> &
  Solution() const
  {
    return m_Solution;
  }

  /** Sets the data's ghosts. Returns the sum of its squared deviations from its mean. */
  double
  CompleteData()
  {
    m_Team.ForEachRow(m_Grid, [&](Offset y, Offset z, unsigned int) {
      m_Data.SetGhosts(m_Data.Row(y, z));
      this->RowSums(y, z) = m_Kernels.Moments(m_Data.Row(y, z), m_Grid.size[0]);
      m_WholeRows[z * m_Grid.size[1] + y] = this->RowSums(y, z)[0] == static_cast<double>(m_Grid.size[0]);
    });
    const double sum = this->Total(1);
    return this->Total(2) - sum * sum / std::max(this->Total(0), 1.0);
  }

  virtual void
  Start() = 0;

  /** One iteration. Returns the sum of the squared changes of v. */
  virtual double
  Step(bool last) = 0;

  /** False while a small change does not yet mean that the steady state is near. */
  virtual bool
  MayStop() const
  {
    return true;
  }

  /** Of the pixels from `begin` up to `end`. */
  virtual Energy
  ComputeEnergy(const std::array<Offset, 3> & begin, const std::array<Offset, 3> & end)
  {
    m_Team.ForEachRow(m_Grid, [&](Offset y, Offset z, unsigned int) {
      const bool counted = y >= begin[1] && y < end[1] && z >= begin[2] && z < end[2];
      this->RowSums(y, z) = m_Kernels.EnergySums(m_Data, m_Solution, m_Guide, begin[0], counted ? end[0] : 0, y, z);
    });
    return { this->DirectionWeight() * this->Total(0),
             m_Model.beta * this->Total(1),
             m_Model.gamma / 2 * this->Total(2) };
  }

protected:
  /** The trend is the data's slope, blurred as far as it stays the same. So it ends at creases and holds the steps. */
  void
  FindTrend()
  {
    const double  sigma = m_Model.noiseSigma / m_Model.intensityScale;
    const Blur<T> blur{ TrendVariance(m_Model.width), 9 * sigma, 1.5, { m_Guide.level } };
    for (unsigned int axis = 0; axis < m_Trend.size(); ++axis)
    {
      const Field<T> & trend = m_Trend[axis];
      m_Team.ForEachRow(
        m_Grid, [&](Offset y, Offset z, unsigned int) { m_Kernels.Difference(m_Data, trend.Row(y, z), axis, y, z); });
      blur.Apply(m_Team, trend, trend, m_Solution);
      m_Team.ForEachRow(m_Grid, [&, share = static_cast<T>(m_Model.trend)](Offset y, Offset z, unsigned int) {
        std::for_each(trend.Row(y, z), trend.Row(y, z) + m_Grid.size[0], [share](T & slope) { slope *= share; });
        trend.SetGhosts(trend.Row(y, z));
      });
    }
  }

  /** The curvature weights of a noisy start would take the noise for edges, and a blurred one would lose true edges. */
  void
  StartFromBlur(double variance, const Field<T> & spare) const
  {
    Blur<T>{ variance, std::max(m_Model.startingEdge, 1e-20), 0.7, m_Guide }.Apply(m_Team, m_Data, m_Solution, spare);
  }

  /** Room for sums over a row, which Total adds up in a fixed order. */
  std::array<double, 3> &
  RowSums(Offset y, Offset z)
  {
    return m_RowSums[z * m_Grid.size[1] + y];
  }

  double
  Total(unsigned int which) const
  {
    return std::accumulate(
      m_RowSums.begin(), m_RowSums.end(), 0.0, [which](double sum, const auto & row) { return sum + row[which]; });
  }

  static size_t
  CommonBytes(const Grid & grid, const Model & model, unsigned int workers)
  {
    return (2 + model.followsNoise + (model.trend > 0 ? grid.dimension : 0)) * Field<T>::Bytes(grid) +
           workers * SubstepScratchLength(grid) * sizeof(T) + grid.Rows() * (1 + sizeof(std::array<double, 3>));
  }

  /** alpha pi / L */
  double
  DirectionWeight() const
  {
    return m_Model.alpha * Pi / m_Grid.Directions();
  }

  const Grid           m_Grid;
  const Model          m_Model;
  const Team &         m_Team;
  const Kernels<T>     m_Kernels;
  const Field<T>       m_Data;
  const Field<T>       m_Solution;
  const Scratch<T>     m_Scratch;
  Guide<T>             m_Guide;
  std::vector<uint8_t> m_WholeRows; // whether a row has no missing pixel

private:
  std::optional<Field<T>>            m_Level;
  std::vector<Field<T>>              m_Trend;
  std::vector<std::array<double, 3>> m_RowSums;
};
} // namespace itk::tnc::detail

#endif
