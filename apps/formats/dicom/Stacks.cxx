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
#include "formats/dicom/Stacks.h"

#include <cmath>
#include <functional>
#include <set>

namespace itk::tnc::detail
{
namespace
{
using Kind = Axis::Kind;
using Slices = std::vector<const DicomSlice *>;

/** The type that holds the values of both. */
Scalar
CommonType(Scalar a, Scalar b)
{
  const auto fitsInt32 = [](Scalar type) { return SizeOf(type) <= 2 || type == Scalar::Int32; };
  return a == b ? a : (fitsInt32(a) && fitsInt32(b) ? Scalar::Int32 : Scalar::Double);
}

Vector3
NormalOf(const DicomSlice & slice)
{
  const Vector3 normal = Cross(slice.direction[0], slice.direction[1]);
  return Moved({}, 1 / Length(normal), normal);
}

Vector3
PlaceOf(const DicomSlice * slice)
{
  return slice->position.value_or(Vector3{});
}

template <typename TKey>
std::vector<Slices>
GroupBy(const Slices & slices, TKey key)
{
  std::map<decltype(key(slices[0])), size_t> numbers;
  std::vector<Slices>                        groups;
  for (const DicomSlice * slice : slices)
  {
    const size_t number = numbers.emplace(key(slice), groups.size()).first->second;
    groups.resize(numbers.size());
    groups[number].push_back(slice);
  }
  return groups;
}

class Stacker
{
public:
  explicit Stacker(const std::vector<DicomInstance> & files)
    : m_Files(files)
  {}

  /** Names what keeps two slices out of one image, or is empty. */
  std::string
  Difference(const DicomSlice & a, const DicomSlice & b) const
  {
    const DicomInstance & ofA = m_Files[a.file];
    const DicomInstance & ofB = m_Files[b.file];
    const auto            differ = [](double x, double y) { return std::abs(x - y) > 1e-3 * x; };
    if (a.size != b.size)
    {
      return "size";
    }
    if (ofA.Channels() != ofB.Channels() || (ofA.photometric == "MONOCHROME1") != (ofB.photometric == "MONOCHROME1") ||
        (ofA.samples == 3 &&
         (ofA.becomesRGB || ofA.photometric == "RGB") != (ofB.becomesRGB || ofB.photometric == "RGB")))
    {
      return "colour";
    }
    if (differ(a.spacing[0], b.spacing[0]) || differ(a.spacing[1], b.spacing[1]))
    {
      return "spacing";
    }
    if (Length(Moved(a.direction[0], -1, b.direction[0])) + Length(Moved(a.direction[1], -1, b.direction[1])) > 2e-3)
    {
      return "direction";
    }
    if (a.isLocalizer != b.isLocalizer)
    {
      return "being a localizer";
    }
    if (a.position.has_value() != b.position.has_value())
    {
      return "having a position";
    }
    return !a.position && a.file != b.file && ofA.frames + ofB.frames > 2 ? "being a run of its own" : "";
  }

  /** For slices without a Difference. Those that make no whole volumes are split further, by ever weaker signs. */
  void
  Add(Slices slices, int attempt = 0)
  {
    std::stable_sort(slices.begin(), slices.end(), [](auto * a, auto * b) {
      return std::tie(a->order, a->frame) < std::tie(b->order, b->frame);
    });
    std::vector<Slices> places = ByPlace(slices);
    if (std::all_of(places.begin() + 1, places.end(), [&](Slices & place) { return Match(place, places[0]); }))
    {
      this->Stack(places);
      return;
    }
    std::map<const DicomSlice *, size_t> turn;
    for (const Slices & place : places)
    {
      for (size_t i = 0; i < place.size(); ++i)
      {
        turn[place[i]] = i;
      }
    }
    const std::vector<Slices> parts =
      attempt == 0 ? GroupBy(slices, [](auto * slice) { return slice->contrast; })
                   : (attempt == 1 ? GroupBy(slices, [](auto * slice) { return slice->acquisition; })
                                   : GroupBy(slices, [&](auto * slice) { return turn[slice]; }));
    for (const Slices & part : parts)
    {
      if (attempt < 3)
      {
        this->Add(part, attempt + 1);
      }
      else
      {
        this->Stack({ part });
      }
    }
  }

  std::vector<DicomStack> stacks;

private:
  /** Puts a place's slices in the order of the first place's contrasts, if it has the same ones. */
  static bool
  Match(Slices & place, const Slices & first)
  {
    for (size_t i = 0; i < place.size() && place.size() == first.size(); ++i)
    {
      const auto next = place.begin() + static_cast<Offset>(i);
      const auto found =
        std::find_if(next, place.end(), [&](auto * slice) { return slice->contrast == first[i]->contrast; });
      if (found == place.end())
      {
        return false;
      }
      std::rotate(next, found, found + 1);
    }
    return place.size() == first.size();
  }

  /** From one end of the stack to the other, and within a place in the slices' order. */
  static std::vector<Slices>
  ByPlace(const Slices & slices)
  {
    constexpr double samePlace = 0.01;
    const Vector3    normal = NormalOf(*slices[0]);
    std::set<double> depths;
    for (const DicomSlice * slice : slices)
    {
      depths.insert(Dot(PlaceOf(slice), normal));
    }
    // Scanners round positions, but a microscope's slices are closer than that.
    const double tolerance =
      slices[0]->thickness == 0 ? 1e-3 : std::min(10 * samePlace, samePlace * std::abs(slices[0]->thickness));
    std::vector<double> starts;
    for (const double depth : depths)
    {
      if (starts.empty() || depth > starts.back() + tolerance)
      {
        starts.push_back(depth);
      }
    }
    std::vector<Slices> places(starts.size());
    for (const DicomSlice * slice : slices)
    {
      places[std::upper_bound(starts.begin(), starts.end(), Dot(PlaceOf(slice), normal)) - starts.begin() - 1]
        .push_back(slice);
    }
    return places;
  }

  void
  Stack(const std::vector<Slices> & places)
  {
    DicomStack & stack = stacks.emplace_back();
    for (size_t volume = 0; volume < places[0].size(); ++volume)
    {
      for (const Slices & place : places)
      {
        stack.slices.push_back(place[volume]);
      }
    }
    const DicomSlice &    first = *stack.slices[0];
    const DicomInstance & file = m_Files[first.file];
    Header &              header = stack.header;
    if (file.Channels() > 1)
    {
      header.AddAxis(Kind::Channel, 3);
    }
    for (size_t i = 0; i < 2; ++i)
    {
      Axis & axis = header.AddAxis(Kind::Space, first.size[i]);
      axis.direction = first.direction[i];
      axis.SetSpacing(first.spacing[i]);
    }
    const auto volumes = static_cast<Offset>(places[0].size());
    if (first.position || volumes == 1)
    {
      AddDepth(stack, places);
    }
    if (volumes > 1)
    {
      const bool isTime =
        file.frameSeconds > 0 ||
        (first.position && first.order[1] == places[0].back()->order[1] &&
         (first.contrast == places[0].back()->contrast || first.order[3] != places[0].back()->order[3]));
      Axis & axis = header.AddAxis(isTime ? Kind::Time : Kind::List, volumes);
      // The repetition time is that between volumes only where a volume is taken in one go.
      axis.SetSpacing(file.frameSeconds > 0
                        ? file.frameSeconds
                        : (isTime && file.slices.size() > 1 && file.frames == 1 ? file.repetitionSeconds : 0));
      header.timeIsInSeconds = axis.calibrated;
    }
    header.origin = PlaceOf(&first);
    header.frame = first.position ? Header::Frame::Patient : Header::Frame::None;
    header.unit = first.spacing[0] > 0 ? "mm" : "";
    this->DescribeValues(stack);
  }

  static void
  AddDepth(DicomStack & stack, const std::vector<Slices> & places)
  {
    const DicomSlice & first = *places[0][0];
    Axis &             depth = stack.header.AddAxis(Kind::Space, static_cast<Offset>(places.size()));
    depth.direction = NormalOf(first);
    depth.SetSpacing(std::abs(first.thickness));
    if (places.size() > 1)
    {
      const Vector3 way = Moved(PlaceOf(places.back()[0]), -1, PlaceOf(&first));
      const double  along = Dot(way, depth.direction);
      // A tilted gantry moves each slice sideways. Less than this is the rounding of the positions and directions.
      const bool isTilted = Length(Moved(way, -along, depth.direction)) > 0.02 + 2e-4 * along;
      depth.SetStep(
        Moved({}, 1 / static_cast<double>(places.size() - 1), isTilted ? way : Moved({}, along, depth.direction)));
    }
    for (size_t z = 0; z < places.size(); ++z)
    {
      for (const DicomSlice * slice : places[z])
      {
        stack.misplaced =
          std::max(stack.misplaced,
                   Length(Moved(Moved(PlaceOf(&first), static_cast<double>(z), depth.Step()), -1, PlaceOf(slice))));
      }
    }
    stack.misplaced = stack.misplaced > 0.05 * depth.spacing ? stack.misplaced : 0;
  }

  void
  DescribeValues(DicomStack & stack) const
  {
    const DicomSlice &    first = *stack.slices[0];
    const DicomInstance & file = m_Files[first.file];
    Header &              header = stack.header;
    const auto            paddingOf = [this](const DicomSlice & slice) {
      auto padding = m_Files[slice.file].padding;
      if (padding)
      {
        padding = std::minmax(
          { padding->first * slice.slope + slice.intercept, padding->second * slice.slope + slice.intercept });
      }
      return padding;
    };
    header.type = file.TypeOf(first);
    header.noData = paddingOf(first);
    for (const DicomSlice * slice : stack.slices)
    {
      header.type = CommonType(header.type, m_Files[slice->file].TypeOf(*slice));
      header.noData = header.noData == paddingOf(*slice) ? header.noData : std::nullopt;
    }
    header.channels = file.Channels() == 3 && (file.becomesRGB || file.photometric == "RGB") ? Header::Channels::Colour
                                                                                             : Header::Channels::Plain;
    header.zeroIsWhite = file.photometric == "MONOCHROME1";
    header.unportable = file.unportable;
  }

  const std::vector<DicomInstance> & m_Files;
};
} // namespace

std::vector<DicomStack>
StackSlices(const std::vector<DicomInstance> & files)
{
  Stacker             stacker(files);
  std::vector<Slices> groups;
  for (const DicomInstance & file : files)
  {
    for (const DicomSlice & slice : file.slices)
    {
      const auto found = std::find_if(
        groups.rbegin(), groups.rend(), [&](auto & group) { return stacker.Difference(*group[0], slice).empty(); });
      (found == groups.rend() ? groups.emplace_back() : *found).push_back(&slice);
    }
  }
  for (Slices & group : groups)
  {
    stacker.Add(std::move(group));
  }
  std::vector<DicomStack> stacks = std::move(stacker.stacks);
  const auto              rank = [](const DicomStack & stack) {
    return std::tuple(!stack.slices[0]->isLocalizer, stack.slices.size(), stack.header.Values());
  };
  std::stable_sort(stacks.begin(), stacks.end(), [&](auto & a, auto & b) { return rank(a) > rank(b); });
  for (DicomStack & stack : stacks)
  {
    stack.apartBy = stacker.Difference(*stacks[0].slices[0], *stack.slices[0]);
  }
  return stacks;
}
} // namespace itk::tnc::detail
