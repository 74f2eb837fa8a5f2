#ifndef itkTNCSolver_h
#define itkTNCSolver_h

#include "detail/itkTNCModel.h"
#include "kernels/itkTNCKernels.h"
#include "image/itkTNCTeam.h"

#include <numeric>

namespace itk::tnc::detail
{
/** What the two solvers share: the data f, the solution v and the energy. Values are on the model's scale. */
template <typename T>
class Solver
{
public:
  Solver(const Grid & grid, const Model & model, const Team & team)
    : m_Grid(grid)
    , m_Model(model)
    , m_Team(team)
    , m_Kernels(SelectKernels<T>(grid.dimension))
    , m_Data(grid)
    , m_Solution(grid)
    , m_Scratch(team, SubstepScratchLength(grid))
    , m_RowSums(grid.Rows())
  {}
  virtual ~Solver() = default;

  /** To be filled before CompleteData and Start. */
  const Field<T> &
  Data() const
  {
    return m_Data;
  }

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
  Energy
  ComputeEnergy(const std::array<Offset, 3> & begin, const std::array<Offset, 3> & end)
  {
    m_Team.ForEachRow(m_Grid, [&](Offset y, Offset z, unsigned int) {
      const bool counted = y >= begin[1] && y < end[1] && z >= begin[2] && z < end[2];
      this->RowSums(y, z) = m_Kernels.EnergySums(m_Data, m_Solution, begin[0], counted ? end[0] : 0, y, z);
    });
    return { this->DirectionWeight() * this->Total(0),
             m_Model.beta * this->Total(1),
             m_Model.gamma / 2 * this->Total(2) };
  }

protected:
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
  CommonBytes(const Grid & grid, unsigned int workers)
  {
    return 2 * Field<T>::Bytes(grid) + workers * SubstepScratchLength(grid) * sizeof(T) +
           grid.Rows() * sizeof(std::array<double, 3>);
  }

  /** alpha pi / L */
  double
  DirectionWeight() const
  {
    return m_Model.alpha * Pi / m_Grid.Directions();
  }

  const Grid       m_Grid;
  const Model      m_Model;
  const Team &     m_Team;
  const Kernels<T> m_Kernels;
  const Field<T>   m_Data;
  const Field<T>   m_Solution;
  const Scratch<T> m_Scratch;

private:
  std::vector<std::array<double, 3>> m_RowSums;
};
} // namespace itk::tnc::detail

#endif
