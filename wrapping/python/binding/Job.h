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
#ifndef Job_h
#define Job_h

#include "Keywords.h"
#include "detail/itkTNCRun.h"
#include "noise/itkTNCRule.h"

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

namespace itk::tnc::detail
{
using Shape = std::array<Offset, 5>;
using Spacing = std::array<double, 3>;

Layout
LayoutOf(const Shape & shape, const Spacing & spacing, bool alpha);

/** The pixels, the mask and the noise map. */
using Inputs = std::tuple<pybind11::array, std::optional<pybind11::array>, std::optional<pybind11::array>>;

/** Where a block lies in the image that its models were chosen for, and the corner and size of what is wanted of it. */
using Placement = std::optional<std::array<Shape, 3>>;

/** Of a deconvolution: its values, and its spacing unless that is the image's. */
using Kernel = std::optional<std::pair<pybind11::array, std::optional<Spacing>>>;

/** A filter with its settings checked, for an image of a given shape. */
class Job
{
public:
  Job(const std::string &    method,
      const pybind11::dict & keywords,
      const Shape &          shape,
      const Spacing &        spacing,
      bool                   alpha,
      const Kernel &         kernel);

  const Settings &
  GetSettings() const
  {
    return m_Keywords.settings;
  }

  /** Enough for any model. */
  std::array<Offset, 4>
  Halo() const;

  /** For each frame that the block meets, a survey of each channel. Its corner lies on the patches' lattice. */
  std::vector<std::vector<Survey>>
  SurveyBlock(const Inputs & inputs, const Shape & corner) const;

  std::vector<Model>
  ChooseForFrame(Offset frame, const std::vector<Survey> & surveys) const;

  std::vector<Model>
  Choose(const Inputs & inputs) const;

  std::string
  Notice(const std::vector<Model> & models, const pybind11::array & output) const;

  Outcome
  Filter(const Inputs &           inputs,
         const pybind11::array &  output,
         std::vector<Model>       models,
         const Placement &        placement,
         const pybind11::object & progress) const;

  void
  MapNoise(const Inputs &          inputs,
           const pybind11::array & output,
           std::vector<Model>      models,
           const Placement &       placement) const;

  /** For fitting the rule: the image's depth between plane and volume, and the features of its first part. */
  std::pair<double, std::vector<double>>
  RuleInputs(const Inputs & inputs) const;

  /** For fitting the rule: the model with other terms. */
  Model
  WithTerms(Model model, const Terms & terms) const;

private:
  /** Returns the region to filter. */
  Box
  Place(std::vector<Model> & models, const Placement & placement) const;

  Keywords<Settings> m_Keywords;
  Layout             m_Layout;
  Geometry           m_Geometry;
};
} // namespace itk::tnc::detail

#endif
