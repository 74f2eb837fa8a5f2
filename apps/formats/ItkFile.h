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
#ifndef ItkFile_h
#define ItkFile_h

#include "formats/Format.h"
#include "image/itkTNCMemory.h"

// Files that pass through one of ITK's ImageIO classes, whole.
namespace itk::tnc::detail
{
class ItkFile : public Container
{
public:
  /** `reader` is the class's name without "ImageIO". Without it, ITK chooses. */
  explicit ItkFile(const fs::path & path, const std::string & reader = {});
  ~ItkFile() override;

  void
  Read(size_t image, Offset first, Offset count, void * into) override;

  void
  Release() override
  {
    m_Whole.reset();
  }

  std::optional<Plan>
  PlanCopy(const std::vector<Header> &, const Destination &) override
  {
    return std::nullopt;
  }

private:
  void
  ReadWhole(char * into);

  struct Reader;
  std::unique_ptr<Reader> m_Reader;
  Buffer<char>            m_Whole;
};

/** Writers convert, crop or skip what they cannot hold, often in silence. So a small image of the same kind is
 * written and read back first. What comes back of its geometry is what the format keeps. */
Plan
CreateWithItk(const Header & source, const Destination & to);
} // namespace itk::tnc::detail

#endif
