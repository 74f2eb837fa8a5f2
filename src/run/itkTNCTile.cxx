#include "run/itkTNCTile.h"

#include "solvers/itkTNCFastSolver.h"
#include "solvers/itkTNCSplittingSolver.h"

#include <cmath>
#include <utility>

namespace itk::tnc::detail
{
namespace
{
template <typename T>
class TileOf : public Tile
{
public:
  TileOf(const Settings & settings,
         const Geometry & geometry,
         const Model &    model,
         const Place &    place,
         Source &         source,
         Executor &       executor)
    : m_Geometry(geometry)
    , m_Model(model)
    , m_Place(place)
    , m_Grid(geometry.GridOf(place.padded.size))
    , m_Team(executor, place.padded.Pixels())
    , m_Lines(m_Team, m_Grid.size[0])
  {
    if (settings.method == Method::Fast)
    {
      m_Solver = std::make_unique<FastSolver<T>>(settings, m_Grid, model, m_Team);
    }
    else
    {
      m_Solver = std::make_unique<SplittingSolver<T>>(settings, m_Grid, model, m_Team);
    }
    this->ReadWrapped(source, place.padded, 0);
    m_SquaredDeviation = m_Solver->CompleteData();
    m_Solver->Start();
  }

  static size_t
  Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers)
  {
    return workers * grid.PaddedWidth() * sizeof(double) +
           (settings.method == Method::Fast ? FastSolver<T>::Bytes(settings, grid, workers)
                                            : SplittingSolver<T>::Bytes(settings, grid, model, workers));
  }

  double
  Step(bool last) override
  {
    const double squares = m_Solver->Step(last);
    if (!std::isfinite(squares))
    {
      throw std::runtime_error("The iteration diverged: the weights do not suit the image's intensity scale");
    }
    return m_SquaredDeviation > 0 ? std::sqrt(squares / m_SquaredDeviation) : 0.0;
  }

  bool
  MayStop() const override
  {
    return m_Solver->MayStop();
  }

  Energy
  ComputeEnergy() override
  {
    const Point begin = this->ToGrid(m_Place.core.index);
    const Point size = m_Geometry.GridOf(m_Place.core.size).size;
    return m_Solver->ComputeEnergy(begin, { begin[0] + size[0], begin[1] + size[1], begin[2] + size[2] });
  }

  // Adding the change to the input, not scaling the solution back, keeps all the input's digits.
  void
  Store(const View & input, const View & output) override
  {
    this->ForEachLine(m_Place.core, [&](const Line & line, const Point & at, double * values) {
      const T * const f = m_Solver->Data().Row(at[1], at[2]) + at[0];
      const T * const v = m_Solver->Solution().Row(at[1], at[2]) + at[0];
      const double    scale = m_Model.intensityScale;
      ReadLine(input, line, values);
      for (Offset x = 0; x < line.length; ++x)
      {
        const double change = v[x] - f[x];
        values[x] += scale * (std::isnan(change) ? 0.0 : change);
      }
      WriteLine(output, line, values);
      if (SizeOf(input.type) >= sizeof(double) && input.type != Scalar::Double)
      {
        this->CopyMissing(input, output, line, f);
      }
    });
  }

private:
  using Point = std::array<Offset, 3>;

  Point
  ToGrid(const Index & index) const
  {
    Point point{};
    for (unsigned int k = 0; k < 3; ++k)
    {
      point[k] = index[m_Geometry.Axes()[k]] - m_Place.padded.index[m_Geometry.Axes()[k]];
    }
    return point;
  }

  /** Calls task(line, its first grid point, room for its values) for each grid row's share of the box. */
  template <typename TTask>
  void
  ForEachLine(const Box & box, const TTask & task) const
  {
    const auto & axes = m_Geometry.Axes();
    const Grid   part = m_Geometry.GridOf(box.size);
    m_Team.ForEachRow<KeepDenormals>(part, [&](Offset y, Offset z, unsigned int worker) {
      Line line{ box.index, axes[0], part.size[0], m_Place.channel };
      line.start[axes[1]] += y;
      line.start[axes[2]] += z;
      task(line, this->ToGrid(line.start), m_Lines[worker]);
    });
  }

  /** Splits the box where it crosses a periodic face, from this axis on, and reads the pieces. */
  void
  ReadWrapped(Source & source, const Box & box, unsigned int axis)
  {
    if (axis == 3)
    {
      this->Read(source, box);
      return;
    }
    const Offset period = m_Place.imageSize[axis];
    const Offset end = box.index[axis] + box.size[axis];
    for (Box piece = box; piece.index[axis] < end; piece.index[axis] += piece.size[axis])
    {
      piece.size[axis] = std::min(end - piece.index[axis], period - Wrap(piece.index[axis], period));
      this->ReadWrapped(source, piece, axis + 1);
    }
  }

  void
  Read(Source & source, const Box & box)
  {
    const auto inImage = [this](Index index) {
      std::transform(index.begin(), index.end(), m_Place.imageSize.begin(), index.begin(), Wrap);
      return index;
    };
    const MaskedView view = source.Read({ inImage(box.index), box.size });
    this->ForEachLine(box, [&](Line line, const Point & at, double * values) {
      // A value beyond this limit is an edge whatever its height, and T could no longer hold its change.
      constexpr double limit = 0.125 / std::numeric_limits<T>::epsilon();
      const double     offset = m_Model.offset;
      const double     inverseScale = 1 / m_Model.intensityScale;
      T * const        f = m_Solver->Data().Row(at[1], at[2]) + at[0];
      line.start = inImage(line.start);
      ReadLine(view, line, values);
      for (Offset x = 0; x < line.length; ++x)
      {
        f[x] = static_cast<T>(std::clamp((values[x] - offset) * inverseScale, -limit, limit));
      }
    });
  }

  /** For types whose values a double cannot carry. */
  static void
  CopyMissing(const View & input, const View & output, Line line, const T * f)
  {
    const Offset length = std::exchange(line.length, 1);
    for (Offset x = 0; x < length; ++x, ++line.start[line.axis])
    {
      if (std::isnan(f[x]))
      {
        CopyLine(input, output, line);
      }
    }
  }

  const Geometry &           m_Geometry;
  const Model                m_Model;
  const Place                m_Place;
  const Grid                 m_Grid;
  const Team                 m_Team;
  const Scratch<double>      m_Lines;
  std::unique_ptr<Solver<T>> m_Solver;
  double                     m_SquaredDeviation{ 0.0 };
};
} // namespace

std::unique_ptr<Tile>
Tile::Load(const Settings & settings,
           const Geometry & geometry,
           const Model &    model,
           const Place &    place,
           Source &         source,
           Executor &       executor)
{
  if (settings.doublePrecision)
  {
    return std::make_unique<TileOf<double>>(settings, geometry, model, place, source, executor);
  }
  return std::make_unique<TileOf<float>>(settings, geometry, model, place, source, executor);
}

size_t
Tile::Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers)
{
  return (settings.doublePrecision ? TileOf<double>::Bytes : TileOf<float>::Bytes)(settings, grid, model, workers);
}
} // namespace itk::tnc::detail
