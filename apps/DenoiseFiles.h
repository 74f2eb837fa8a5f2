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
#ifndef DenoiseFiles_h
#define DenoiseFiles_h

#include "Preview.h"
#include "detail/itkTNCPointSpread.h"

namespace itk::tnc::detail
{
struct DenoiseOptions;

/** One image of a run, and what belongs to it. All but the input and the output may be null. */
struct ImageJob
{
  std::unique_ptr<InputImage> input;
  std::unique_ptr<InputImage> mask;
  std::unique_ptr<InputImage> noiseMap;
  Output &                    output;
  size_t                      number; // within the output
  Output *                    noiseMapOutput;
  Preview *                   preview;
  PointSpread                 blur{};
};

/** The image files that tnc-denoise reads and writes. Whatever cannot be done with them is refused on construction. */
class DenoiseFiles
{
public:
  explicit DenoiseFiles(const DenoiseOptions & options);

  /** Most inputs hold one image. A series may have a localizer beside it, and a TIFF file several scenes. */
  std::vector<ImageJob> &
  Jobs()
  {
    return m_Jobs;
  }

  /** What the input was understood to be. */
  std::string
  Explain() const;

  /** Each starts with the file that it is about. */
  const std::vector<std::string> &
  Warnings() const
  {
    return m_Warnings;
  }

  /** Makes sure that all is on the disk. */
  void
  Finish();

  void
  Commit() const;

private:
  void
  DescribeInput(const DenoiseOptions & options);

  void
  OpenOutputs(const DenoiseOptions & options);

  /** The mask or the noise map on an image's grid, or null if it is not the main image and the grids differ. */
  std::unique_ptr<InputImage>
  Fit(const Input & other, size_t number, bool isMask);

  PointSpread
  BlurOf(const DenoiseOptions & options, const Header & image);

  void
  Warn(const std::string & path, const std::vector<std::string> & warnings);

  Input                    m_Input;
  std::optional<Input>     m_Mask;
  std::optional<Input>     m_NoiseMap;
  std::optional<Input>     m_Psf;
  std::optional<Output>    m_Output;
  std::optional<Output>    m_NoiseMapOutput;
  std::optional<Preview>   m_Preview;
  std::vector<ImageJob>    m_Jobs;
  std::vector<std::string> m_Warnings;
};
} // namespace itk::tnc::detail

#endif
