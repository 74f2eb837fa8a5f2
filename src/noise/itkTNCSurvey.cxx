#include "noise/itkTNCSurvey.h"

#include <cmath>
#include <tuple>

namespace itk::tnc::detail
{
namespace
{
/** The finaliser of SplitMix64. */
uint64_t
Hash(uint64_t value)
{
  value = (value ^ (value >> 30U)) * 0xbf58476d1ce4e5b9U;
  value = (value ^ (value >> 27U)) * 0x94d049bb133111ebU;
  return value ^ (value >> 31U);
}

/** The image axes along, across and through the patches: the first two have room, and the finest spacing. */
std::array<unsigned int, 3>
PatchAxes(const Geometry & geometry)
{
  const Grid                  grid = geometry.FrameGrid();
  std::array<unsigned int, 3> order{ 0, 1, 2 };
  const auto                  rank = [&](unsigned int k) {
    return std::make_tuple(-std::min(grid.size[k], Patch::Side), std::round(2 * std::log2(grid.step[k])), k);
  };
  std::sort(order.begin(), order.end(), [&](unsigned int a, unsigned int b) { return rank(a) < rank(b); });
  return { geometry.Axes()[order[0]], geometry.Axes()[order[1]], geometry.Axes()[order[2]] };
}

bool
Varies(const Patch & patch)
{
  const auto first = std::find_if(patch.values.begin(), patch.values.end(), [](double v) { return !std::isnan(v); });
  return std::any_of(first, patch.values.end(), [first](double v) { return v < *first || v > *first; });
}

void
WidenRange(Survey & survey, const MaskedView & view, const Box & box, unsigned int channel)
{
  std::vector<double> values(box.size[0]);
  double              lowest = survey.lowest;
  double              highest = survey.highest;
  for (Offset row = 0; row < box.size[1] * box.size[2]; ++row)
  {
    ReadLine(view, RowOf(box, row, channel), values.data());
    for (const double value : values)
    {
      lowest = std::min(lowest, value); // These keep their first argument when the second is NaN.
      highest = std::max(highest, value);
    }
  }
  survey.lowest = lowest;
  survey.highest = highest;
}

/** The size of the pieces that a frame is read in: whole rows and slices while they fit, and whole patches always. */
Index
PieceSize(const Geometry & geometry, Index size, Offset pixelsAtOnce)
{
  const auto axes = PatchAxes(geometry);
  for (unsigned int axis = 3; axis-- > 0;)
  {
    const Offset unit = axis == axes[0] || axis == axes[1] ? Patch::Side : 1;
    const Offset fitting = pixelsAtOnce / (Box{ {}, size }.Pixels() / size[axis]);
    size[axis] = fitting >= size[axis] ? size[axis] : std::min(size[axis], std::max(unit, fitting / unit * unit));
  }
  return size;
}
} // namespace

void
Survey::Add(const Settings &   settings,
            const Geometry &   geometry,
            const MaskedView & view,
            const Box &        box,
            unsigned int       channel)
{
  if (!settings.HasAutomaticWeights() && !settings.IntensityScale)
  {
    WidenRange(*this, view, box, channel);
  }

  const auto [along, across, through] = PatchAxes(geometry);
  const Offset columns = (box.size[along] + Patch::Side - 1) / Patch::Side;
  const Offset rows = (box.size[across] + Patch::Side - 1) / Patch::Side;
  const auto   cornerOf = [&, along = along, across = across, through = through](Offset i) {
    Index corner = box.index;
    corner[along] += i % columns * Patch::Side;
    corner[across] += i / columns % rows * Patch::Side;
    corner[through] += i / columns / rows;
    return corner;
  };
  const uint64_t                           worstKey = patches.size() < SampleSize ? UINT64_MAX : patches.back().key;
  std::vector<std::pair<uint64_t, Offset>> candidates;
  for (Offset i = 0; i < columns * rows * box.size[through]; ++i)
  {
    // Time is left out, and with it a slicewise frame's place, so that each frame is sampled as if it stood alone.
    const Index corner = cornerOf(i);
    uint64_t    key = 0;
    for (const unsigned int axis : { along, across, through })
    {
      key = Hash(key + 1 + (axis == 3 ? 0 : corner[axis]));
    }
    if (key <= worstKey)
    {
      candidates.emplace_back(key, i);
    }
  }

  Survey found;
  found.patches.reserve(std::min(SampleSize, candidates.size()));
  std::make_heap(candidates.begin(), candidates.end(), std::greater<>());
  for (; !candidates.empty() && found.patches.size() < SampleSize; candidates.pop_back())
  {
    std::pop_heap(candidates.begin(), candidates.end(), std::greater<>());
    Patch patch;
    patch.key = candidates.back().first;
    patch.values.fill(Field<double>::Missing);
    Line line{ cornerOf(candidates.back().second), along, 0, channel };
    line.length = std::min(Patch::Side, box.index[along] + box.size[along] - line.start[along]);
    const Offset height = std::min(Patch::Side, box.index[across] + box.size[across] - line.start[across]);
    for (Offset y = 0; y < height; ++y, ++line.start[across])
    {
      ReadLine(view, line, &patch.values[y * Patch::Side]);
    }
    if (Varies(patch))
    {
      found.patches.push_back(patch);
    }
  }
  if (patches.empty())
  {
    patches = std::move(found.patches);
    return;
  }
  this->Merge(found);
}

void
Survey::Merge(const Survey & other)
{
  lowest = std::min(lowest, other.lowest);
  highest = std::max(highest, other.highest);
  const auto middle = patches.insert(patches.end(), other.patches.begin(), other.patches.end());
  std::inplace_merge(patches.begin(), middle, patches.end(), [](auto & a, auto & b) { return a.key < b.key; });
  patches.resize(std::min(patches.size(), SampleSize));
}

std::vector<Model>
ChooseModels(const Settings & settings, const Layout & layout, Source & source, Offset pixelsAtOnce)
{
  Validate(settings);
  const Geometry     geometry(settings, layout);
  const Index        piece = PieceSize(geometry, geometry.Frame(0).size, pixelsAtOnce);
  std::vector<Model> models;
  for (Offset i = 0; i < geometry.Frames(); ++i)
  {
    const Box           frame = geometry.Frame(i);
    std::vector<Survey> surveys(layout.channels - layout.lastChannelIsAlpha);
    for (Index at{}; at[3] == 0;)
    {
      Box box;
      for (unsigned int axis = 0; axis < 4; ++axis)
      {
        box.index[axis] = frame.index[axis] + at[axis];
        box.size[axis] = std::min(piece[axis], frame.size[axis] - at[axis]);
      }
      const MaskedView view = source.Read(box);
      for (unsigned int channel = 0; channel < surveys.size(); ++channel)
      {
        surveys[channel].Add(settings, geometry, view, box, channel);
      }
      for (unsigned int axis = 0; (at[axis] += piece[axis]) >= frame.size[axis] && axis < 3; ++axis)
      {
        at[axis] = 0;
      }
    }
    for (const Survey & survey : surveys)
    {
      models.push_back(ChooseModel(settings, geometry, survey));
    }
    models.resize((i + 1) * layout.channels); // An alpha channel's model changes nothing.
  }
  return models;
}
} // namespace itk::tnc::detail
