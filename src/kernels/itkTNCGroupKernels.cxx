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
// Highway compiles this file once for each vector target.
#include "kernels/itkTNCGroupKernels.h"

#include "kernels/itkTNCTargets.h"

#include <algorithm>
#include <cstring>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/itkTNCGroupKernels.cxx"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace itk::tnc::detail::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, 8>;
using Vector = hn::Vec<Tag>;
constexpr Offset Lanes = hn::MaxLanes(Tag());
constexpr Offset Area = GroupArguments::Area;

HWY_INLINE Vector
Splat(float value)
{
  return hn::Set(Tag(), value);
}

HWY_INLINE Vector
Get(const float * from)
{
  return hn::LoadU(Tag(), from);
}

HWY_INLINE void
Put(Vector value, float * to)
{
  hn::StoreU(value, Tag(), to);
}

/** Blocks of this side: squares of 8, or cubes of 4. */
template <Offset Side>
class Group
{
public:
  static void
  Filter(const GroupArguments & arguments, Offset reference, float level)
  {
    Group group(arguments, level);
    group.Search(reference);
    if (group.m_Count > 0)
    {
      group.Gather();
      group.Shrink();
      group.Aggregate();
    }
  }

private:
  static constexpr Offset Runs = Area / Side;
  static constexpr Offset Width = Area / Side; // As a matrix, a block has Side rows of this length.

  HWY_INLINE
  Group(const GroupArguments & arguments, float level)
    : m_Arguments(arguments)
    , m_Variance(level * level)
  {
    for (Offset run = 0; run < Runs; ++run)
    {
      m_Runs[run] = run % Side * arguments.stride[1] + run / Side * arguments.stride[2];
    }
  }

  /** To the blocks at the offsets of one vector. */
  HWY_INLINE Vector
  Distances(const float * block, const float * first) const
  {
    Vector sums[4] = { Splat(0), Splat(0), Splat(0), Splat(0) };
    for (Offset run = 0; run < Runs; ++run)
    {
      ITK_TNC_UNROLL
      for (Offset x = 0; x < Side; ++x)
      {
        const auto difference = Splat(block[run * Side + x]) - Get(first + m_Runs[run] + x);
        sums[x % 4] = hn::MulAdd(difference, difference, sums[x % 4]);
      }
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  // A member's weight falls to zero as it nears the first block that is left out, and the members' order does not
  // matter. So the result has no jumps, and tiles agree with the whole image.
  HWY_INLINE void
  Search(Offset reference)
  {
    constexpr Offset classes = 48;
    constexpr Offset members = GroupArguments::MostMembers;
    constexpr float  farthest = 32; // of a member, in variances for each pixel
    constexpr float  steepness = 40;
    constexpr float  far = std::numeric_limits<float>::infinity();
    const auto [radiusX, radiusY, radiusZ] = m_Arguments.radius;
    const Offset    width = GroupArguments::SearchWidth(radiusX);
    HWY_ALIGN float block[Area];
    HWY_ALIGN float distances[GroupArguments::MostCandidates];
    HWY_ALIGN float nearest[classes];
    Offset          starts[GroupArguments::MostCandidates / Lanes];
    this->Copy(m_Arguments.likeness + reference, block);
    std::fill_n(nearest, classes, far);
    Offset count = 0;
    for (Offset z = -radiusZ; z <= radiusZ; ++z)
    {
      for (Offset y = -radiusY; y <= radiusY; ++y)
      {
        const Offset row = reference + z * m_Arguments.stride[2] + y * m_Arguments.stride[1] - radiusX;
        for (Offset x = 0; x < width; x += Lanes, count += Lanes)
        {
          auto distance = hn::MulAdd(this->Distances(block, m_Arguments.likeness + row + x),
                                     Splat(1 / (Area * m_Variance)),
                                     Get(m_Arguments.penalties + count));
          distance = hn::IfThenElse(distance < Splat(far), distance, Splat(far));
          Put(distance, distances + count);
          Put(hn::Min(distance, Get(nearest + count % classes)), nearest + count % classes);
          starts[count / Lanes] = row + x;
        }
      }
    }

    // The nearest of each class bound the search for the nearest of all.
    std::nth_element(nearest, nearest + members, nearest + classes);
    float  limit = std::min(nearest[members], farthest);
    float  near[GroupArguments::MostCandidates];
    Offset numbers[GroupArguments::MostCandidates];
    Offset found = 0;
    for (Offset first = 0; first < count; first += Lanes)
    {
      uint8_t bits[8] = {};
      hn::StoreMaskBits(Tag(), Get(distances + first) < Splat(limit), bits);
      for (uint32_t left = bits[0]; left != 0; left &= left - 1, ++found)
      {
        numbers[found] = first + static_cast<Offset>(hwy::Num0BitsBelowLS1Bit_Nonzero32(left));
        near[found] = distances[numbers[found]];
      }
    }
    if (found > members)
    {
      std::nth_element(near, near + members, near + found);
      limit = near[members];
    }
    for (Offset i = 0; i < found; ++i)
    {
      if (const float distance = distances[numbers[i]]; distance < limit)
      {
        m_Starts[m_Count] = starts[numbers[i] / Lanes] + numbers[i] % Lanes;
        m_Weights[m_Count++] = std::min(steepness * (1 - distance / limit), 1.0F);
      }
    }
  }

  HWY_INLINE void
  Copy(const float * from, float * block) const
  {
    ITK_TNC_UNROLL
    for (Offset run = 0; run < Runs; ++run)
    {
      std::memcpy(block + run * Side, from + m_Runs[run], Side * sizeof(float));
    }
  }

  /** product = left * right, where that has Side rows of Width */
  template <Offset Inner>
  static HWY_INLINE void
  Multiply(const float * left, const float * right, float * product)
  {
    constexpr Offset columns = std::min<Offset>(8 / Side, Width / Lanes);
    for (Offset x = 0; x < Width; x += columns * Lanes)
    {
      Vector sums[Side * columns];
      ITK_TNC_UNROLL
      for (Offset k = 0; k < Inner; ++k)
      {
        ITK_TNC_UNROLL
        for (Offset i = 0; i < Side * columns; ++i)
        {
          const auto factor = Splat(left[i / columns * Inner + k]);
          const auto values = Get(right + k * Width + x + i % columns * Lanes);
          sums[i] = k == 0 ? factor * values : hn::MulAdd(factor, values, sums[i]);
        }
      }
      ITK_TNC_UNROLL
      for (Offset i = 0; i < Side * columns; ++i)
      {
        Put(sums[i], product + i / columns * Width + x + i % columns * Lanes);
      }
    }
  }

  static HWY_NOINLINE void
  Transform(const float * across, const float * along, float (*blocks)[Area], Offset count)
  {
    HWY_ALIGN float halfway[GroupArguments::MostMembers][Area];
    for (Offset i = 0; i < count; ++i)
    {
      Multiply<Side>(across, blocks[i], halfway[i]);
    }
    for (Offset i = 0; i < count; ++i)
    {
      Multiply<Width>(halfway[i], along, blocks[i]);
    }
  }

  HWY_INLINE void
  Gather()
  {
    for (Offset i = 0; i < m_Count; ++i)
    {
      this->Copy(m_Arguments.pilot + m_Starts[i], m_Pilots[i]);
      this->Copy(m_Arguments.removed + m_Starts[i], m_Changes[i]);
    }
    Transform(m_Arguments.acrossRows.data(), m_Arguments.alongRows.data(), m_Pilots, m_Count);
    Transform(m_Arguments.acrossRows.data(), m_Arguments.alongRows.data(), m_Changes, m_Count);
  }

  /** Wiener's filter on the group's mean and on each member's deviation from it, with the pilot's powers for the true
   * ones. A member then counts less the more noise it lets through. */
  HWY_INLINE void
  Shrink()
  {
    // The pilot lacks the finest texture, so its powers get a little of the data's and of the other members'.
    constexpr float dataInMean = 0.1F;
    constexpr float dataInDeviation = 0.02F;
    constexpr float pooled = 0.05F;
    constexpr float leastPassed = 0.1F;

    float total = 0;
    float squares = 0;
    for (Offset i = 0; i < m_Count; ++i)
    {
      total += m_Weights[i];
      squares += m_Weights[i] * m_Weights[i];
    }
    const float noiseInMean = squares / (total * total);
    Vector      passed[GroupArguments::MostMembers];
    auto        passedInMean = Splat(0);
    for (Offset k = 0; k < Area; k += Lanes)
    {
      auto pilot = Splat(0);
      auto removed = Splat(0);
      for (Offset i = 0; i < m_Count; ++i)
      {
        pilot = hn::MulAdd(Splat(m_Weights[i] / total), Get(m_Pilots[i] + k), pilot);
        removed = hn::MulAdd(Splat(m_Weights[i] / total), Get(m_Changes[i] + k), removed);
      }
      auto spread = Splat(0);
      for (Offset i = 0; i < m_Count; ++i)
      {
        const auto deviation = Get(m_Pilots[i] + k) - pilot;
        spread = hn::MulAdd(Splat(pooled * m_Weights[i] / total) * deviation, deviation, spread);
      }
      const auto noise = Get(m_Arguments.noisePower.data() + k) * Splat(m_Variance);
      const auto guess = hn::MulAdd(Splat(dataInMean), removed, pilot);
      const auto noiseOfMean = noise * Splat(m_Arguments.meanNoise * noiseInMean);
      const auto isLevel = hn::FirstN(Tag(), k == 0);
      const auto lost = hn::IfThenZeroElse(isLevel, noiseOfMean / hn::MulAdd(guess, guess, noiseOfMean));
      const auto meanChange = removed - lost * hn::MulAdd(Splat(1 - m_Arguments.keptPilot), pilot, removed);
      passedInMean += (Splat(1) - lost) * (Splat(1) - lost);
      for (Offset i = 0; i < m_Count; ++i)
      {
        const auto deviation = Get(m_Pilots[i] + k) - pilot;
        const auto own = Get(m_Changes[i] + k) - removed;
        const auto sharpened = hn::MulAdd(Splat(dataInDeviation), own, deviation);
        const auto power = hn::MulAdd(sharpened, sharpened, spread);
        const auto gain = power / hn::MulAdd(Splat(m_Arguments.deviationNoise), noise, power);
        Put(hn::MulAdd(gain, deviation + own, meanChange - deviation), m_Changes[i] + k);
        passed[i] = k == 0 ? gain * gain : hn::MulAdd(gain, gain, passed[i]);
      }
    }
    for (Offset i = 0; i < m_Count; ++i)
    {
      m_Weights[i] /=
        leastPassed + hn::GetLane(hn::SumOfLanes(Tag(), hn::MulAdd(Splat(noiseInMean), passedInMean, passed[i])));
    }
  }

  HWY_INLINE void
  Aggregate()
  {
    const hn::CappedTag<float, Side> tag;
    Transform(m_Arguments.backAcrossRows.data(), m_Arguments.backAlongRows.data(), m_Changes, m_Count);
    for (Offset i = 0; i < m_Count; ++i)
    {
      float * const sums = m_Arguments.sums + m_Starts[i];
      float * const weights = m_Arguments.weights + m_Starts[i];
      const auto    weight = hn::Set(tag, m_Weights[i]);
      ITK_TNC_UNROLL
      for (Offset k = 0; k < Area; k += hn::MaxLanes(tag))
      {
        const Offset at = m_Runs[k / Side] + k % Side;
        const auto   share = weight * hn::LoadU(tag, m_Arguments.window.data() + k);
        hn::StoreU(hn::MulAdd(share, hn::LoadU(tag, m_Changes[i] + k), hn::LoadU(tag, sums + at)), tag, sums + at);
        hn::StoreU(share + hn::LoadU(tag, weights + at), tag, weights + at);
      }
    }
  }

  const GroupArguments & m_Arguments;
  float                  m_Variance;
  Offset                 m_Runs[Runs];
  Offset                 m_Count{ 0 };
  Offset                 m_Starts[GroupArguments::MostMembers];
  float                  m_Weights[GroupArguments::MostMembers];
  HWY_ALIGN float        m_Pilots[GroupArguments::MostMembers][Area];
  HWY_ALIGN float        m_Changes[GroupArguments::MostMembers][Area]; // at first, what was removed
};

GroupKernel
KernelFor(bool cubes)
{
  return cubes ? Group<4>::Filter : Group<8>::Filter;
}
} // namespace itk::tnc::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itk::tnc::detail
{
HWY_EXPORT(KernelFor);

GroupKernel
SelectGroupKernel(bool cubes)
{
  return HWY_DYNAMIC_DISPATCH(KernelFor)(cubes);
}
} // namespace itk::tnc::detail
#endif
