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
