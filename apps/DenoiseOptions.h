#ifndef DenoiseOptions_h
#define DenoiseOptions_h

#include "Axes.h"
#include "detail/itkTNCSettings.h"

namespace itk::tnc::detail
{
class Command;

/** The arguments of tnc-denoise. */
struct DenoiseOptions
{
  explicit DenoiseOptions(Command & command);

  /** Throws for values out of range and for files that would replace each other, and warns of flags without effect. */
  void
  Check(Command & command) const;

  std::string                input;
  std::string                output;
  std::string                mask;
  std::string                noiseMap;
  std::string                noiseMapOutput;
  std::string                series;
  std::string                report;
  std::string                history;
  std::string                preview;
  std::optional<AxisLetters> axes;
  std::optional<double>      noData;
  std::optional<Scalar>      outputType;
  std::optional<uint64_t>    maximumMemory; // of the whole process
  Settings                   settings;
};
} // namespace itk::tnc::detail

#endif
