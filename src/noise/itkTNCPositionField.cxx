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
#include "noise/itkTNCPositionField.h"

namespace itk::tnc::detail
{
PositionField::PositionField(const Geometry & geometry, const BlockSample & sample, const Team & team)
  : m_Team(team)
{
  // Cells are about cubes, a patch wide unless there would be more of them than the survey has patches.
  const Grid grid = geometry.FrameGrid();
  const auto count = [&] { return static_cast<size_t>(m_Cells[0] * m_Cells[1] * m_Cells[2]); };
  for (double side = Patch::Side; side == Patch::Side || count() > Survey::MostSummaries / 2; side *= 1.2)
  {
    for (unsigned int k = 0; k < 3; ++k)
    {
      if (const unsigned int axis = geometry.Axes()[k]; axis < 3)
      {
        m_CellSize[axis] = std::max<Offset>(std::lround(side / grid.step[k]), 1);
        m_Cells[axis] = (grid.size[k] + m_CellSize[axis] - 1) / m_CellSize[axis];
      }
    }
  }
  for (const auto & entry : sample.entries)
  {
    Offset cell = 0;
    for (unsigned int axis = 3; axis-- > 0;)
    {
      cell = cell * m_Cells[axis] + std::min(entry.middle[axis] / m_CellSize[axis], m_Cells[axis] - 1);
    }
    m_CellOfBlock.push_back(cell);
  }
  m_Pools.resize(count());
  m_Variances.resize(count(), 1.0);
}

void
PositionField::Blur(std::vector<float> & values, double width, bool squared) const
{
  std::vector<float> blurred(values.size());
  const auto         reach = static_cast<Offset>(2.6 * width);
  Offset             stride = 1;
  for (const Offset size : m_Cells)
  {
    std::fill(blurred.begin(), blurred.end(), 0.0F);
    for (Offset shift = -std::min(reach, size - 1); shift <= std::min(reach, size - 1); ++shift)
    {
      const auto weight = static_cast<float>(std::exp(-std::pow(shift / width, 2) * (squared ? 1 : 0.5)));
      for (Offset first = 0; first < static_cast<Offset>(values.size()); first += stride * size)
      {
        const Offset end = first + stride * (size - std::max<Offset>(shift, 0));
        for (Offset i = first + stride * std::max<Offset>(-shift, 0); i < end; ++i)
        {
          blurred[i] += weight * values[i + stride * shift];
        }
      }
    }
    values.swap(blurred);
    stride *= size;
  }
}

// A cell counts as far as its surroundings look like noise. The others take their level from cells that do.
void
PositionField::Fit()
{
  const auto           count = static_cast<Offset>(m_Pools.size());
  const double         width = std::min({ m_Cells[0], m_Cells[1], m_Cells[2] }) > 2 ? 0.8 : 1.2;
  constexpr std::array sums{ &Pool::weight,       &Pool::squaredWeight, &Pool::middle,    &Pool::high,
                             &Pool::middleMisfit, &Pool::top,           &Pool::topMisfit, &Pool::misfitProduct };
  std::array<std::vector<float>, sums.size()> blurred;
  m_Team.ForEach<KeepDenormals>(sums.size(), [&](Offset k, unsigned int) {
    blurred[k].resize(count);
    std::transform(m_Pools.begin(), m_Pools.end(), blurred[k].begin(), [&](auto & pool) { return pool.*sums[k]; });
    this->Blur(blurred[k], width, sums[k] == &Pool::squaredWeight);
  });

  std::vector<double> logarithms(count);
  std::vector<double> ceilings(count);
  std::vector<float>  trust(count);
  m_Team.ForEach<KeepDenormals>(count, [&](Offset i, unsigned int) {
    Pool pool;
    for (size_t k = 0; k < sums.size(); ++k)
    {
      pool.*sums[k] = blurred[k][i];
    }
    logarithms[i] = pool.IsEmpty() ? 0 : std::log(pool.Variance(0.6));
    ceilings[i] = pool.Ceiling();
    trust[i] = static_cast<float>(pool.Trust(1.45) * pool.weight / (pool.weight + 4));
  });
  std::vector<float> trusted(count);
  WeightedMean       overall;
  for (Offset i = 0; i < count; ++i)
  {
    trusted[i] = static_cast<float>(trust[i] * logarithms[i]);
    overall.Add(logarithms[i], trust[i]);
  }
  auto trustAround = trust;
  auto trustedAround = trusted;
  this->Blur(trustAround, 2);
  this->Blur(trustedAround, 2);

  constexpr double little = 0.1;
  for (Offset i = 0; i < count; ++i)
  {
    const double around = (trustedAround[i] + little * overall.Or(0)) / (trustAround[i] + little);
    const double own = std::min(trust[i] * 1.25, 1.0);
    const double logarithm = trust[i] > 0 ? own * trusted[i] / trust[i] + (1 - own) * around : around;
    m_Variances[i] = std::min(std::exp(logarithm), ceilings[i]);
  }
  std::fill(m_Pools.begin(), m_Pools.end(), Pool{});
}

void
PositionField::Refine(double share)
{
  const std::vector<double> before = m_Variances;
  this->Fit();
  for (size_t i = 0; i < before.size(); ++i)
  {
    m_Variances[i] = before[i] * std::pow(std::clamp(m_Variances[i], 0.5, 2.0), share);
  }
}

void
PositionField::Flatten(double level, double share)
{
  for (double & variance : m_Variances)
  {
    variance = GeometricBlend(level, variance, share);
  }
}

void
PositionField::Export(NoiseVariation & variation) const
{
  variation.cells = m_Cells;
  variation.cellSize = m_CellSize;
  variation.byPosition.resize(m_Variances.size());
  std::transform(m_Variances.begin(), m_Variances.end(), variation.byPosition.begin(), [](double variance) {
    return static_cast<float>(std::sqrt(variance));
  });
}
} // namespace itk::tnc::detail
