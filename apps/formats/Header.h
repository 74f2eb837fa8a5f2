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
#ifndef Header_h
#define Header_h

#include "detail/itkTNCPixels.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace itk::tnc::detail
{
/** The names that the commands give to pixel types. */
const std::map<Scalar, std::string> &
ScalarNames();

using Vector3 = std::array<double, 3>;

double
Dot(const Vector3 & a, const Vector3 & b);

Vector3
Cross(const Vector3 & a, const Vector3 & b);

/** a + factor * b */
Vector3
Moved(const Vector3 & a, double factor, const Vector3 & b);

double
Length(const Vector3 & a);

/** Which component is the largest in size. */
size_t
MainComponent(const Vector3 & a);

/** Between ITK's patient coordinates, which run left, back and up, and those that run right, front and up. */
Vector3
SwapLPSAndRAS(const Vector3 & a);

/** One spelling for each unit of length or angle: "mm", "um", "angstrom", "degree". Empty for pixels. */
std::string
UnitNamed(const std::string & name);

/** 0 for a unit that is no known length. */
double
MillimetresPer(const std::string & unit);

struct Axis
{
  /** Only along Space is anything smoothed. */
  enum class Kind : uint8_t
  {
    Space,
    Time,
    List, // echoes, directions of diffusion, or pictures about which nothing is known
    Channel
  };

  /** Takes the spacing and the direction from the step between two pixels, if that is of any use. */
  void
  SetStep(const Vector3 & step);

  /** Ignores a spacing that is zero or not finite, and turns the axis round for a negative one. */
  void
  SetSpacing(double value);

  Vector3
  Step() const
  {
    return Moved({}, spacing, direction);
  }

  Kind    kind{ Kind::Space };
  Offset  size{ 1 };
  double  spacing{ 1.0 };
  bool    calibrated{ false }; // The file gave the spacing.
  Vector3 direction{};
  double  start{ 0.0 }; // of an axis outside space
};

/** What a file says of one image, in terms that all formats share. */
struct Header
{
  /** The most values, over all pixels and channels, that a file may claim. */
  static constexpr double MostValues = 0x1p38;

  enum class Frame : uint8_t
  {
    None,    // The image lies nowhere in particular, and y runs down the screen.
    Patient, // ITK's coordinates
    Map      // east and north
  };

  enum class Channels : uint8_t
  {
    Plain,
    Colour,
    Complex,
    Point,
    Covariant,
    Tensor
  };

  /** Adds the next slower axis. One in space starts along the next coordinate, or is a List if there are three. */
  Axis &
  AddAxis(Axis::Kind kind, Offset size);

  /** Throws for a size or a geometry that cannot be filtered. */
  void
  Check() const;

  std::vector<Axis>
  AxesOf(Axis::Kind kind) const;

  /** The product of the sizes along these axes. */
  Offset
  Count(Axis::Kind kind) const;

  /** Time and List together. */
  Offset
  Volumes() const
  {
    return this->Count(Axis::Kind::Time) * this->Count(Axis::Kind::List);
  }

  Offset
  Values() const
  {
    return this->Count(Axis::Kind::Space) * this->Volumes() * this->Count(Axis::Kind::Channel);
  }

  size_t
  BytesPerPixel() const
  {
    return this->Count(Axis::Kind::Channel) * SizeOf(type);
  }

  size_t
  Bytes() const
  {
    return this->Values() * SizeOf(type);
  }

  /** The filter's view: the axes in space in their order, all volumes along the fourth, and all channels. */
  Layout
  GetLayout() const;

  /** The spacing of the filter's axes, with a map's turned into lengths on the ground at this row. */
  Vector3
  SpacingAt(double row) const;

  /** The same image with its axes in this order, fastest first. S, V and C stand for space, volumes and channels. */
  Header
  Reordered(std::string_view order) const;

  /** Turns the first two axes in space as an EXIF or TIFF orientation, from 1 to 8, says. */
  void
  SetOrientation(unsigned int code);

  /** Rounds the value as the pixels' type does. */
  void
  SetNoData(double value);

  bool
  IsNoData(double value) const
  {
    return noData && value >= noData->first && value <= noData->second;
  }

  /** Whether the pixels are unit cubes that start at the origin, as in a file that was never given a geometry. */
  bool
  HasDefaultGeometry() const;

  /** The header of a float map of some other quantity over the same pixels. */
  Header
  ForMap() const;

  /** Such as "181x217x181 uint8". */
  std::string
  Describe() const;

  /** Such as "3 channels, 20 time points of 512x512x30 at 0.1x0.1x0.3 um". */
  std::string
  Explain() const;

  std::vector<Axis>         axes;     // as stored, the fastest first
  Vector3                   origin{}; // the first pixel's centre
  Frame                     frame{ Frame::None };
  std::string               unit; // of the origin and of spacings in space
  bool                      timeIsInSeconds{ false };
  unsigned int              orientation{ 1 };
  bool                      isMercator{ false };     // The map's unit is true on the equator only.
  bool                      axesAreUnknown{ false }; // The file does not say what its further axes are.
  std::optional<Axis::Kind> continuesAlong;          // into the other files of a set

  Scalar   type{ Scalar::Float }; // holds the values after any rescale
  bool     retyped{ false };      // The user chose the type, so the file's own way to store values is given up.
  bool     isMap{ false };        // What the file says of its values does not hold.
  Channels channels{ Channels::Plain };
  bool     lastChannelIsAlpha{ false };
  bool     zeroIsWhite{ false };
  std::optional<std::pair<double, double>> noData; // the lowest and the highest value that mark a missing pixel
  double heightUnit{ 1.0 };                        // A difference of 1 in a terrain's values, in the unit of SpacingAt.

  std::map<std::string, std::string> notes;      // text that NRRD, MetaImage and DICOM pass on
  std::vector<std::string>           unportable; // what only its own format holds, such as "its lookup table"
};
} // namespace itk::tnc::detail

#endif
