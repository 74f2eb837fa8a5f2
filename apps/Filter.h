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
#ifndef Filter_h
#define Filter_h

#include "DenoiseFiles.h"
#include "Report.h"

namespace itk::tnc::detail
{
/** What a run's images share. */
struct FilterContext
{
  std::optional<uint64_t>     maximumMemory; // of the whole process
  Executor &                  executor;
  TextFile *                  history;
  std::function<void()>       accepted; // Called once nothing is left to refuse.
  std::function<void(double)> progress;
};

/** Filters one image under the memory limit, maps its noise, and adds to the report, whose settings it takes. */
void
Filter(const ImageJob & job, const FilterContext & context, Report & report);
} // namespace itk::tnc::detail

#endif
