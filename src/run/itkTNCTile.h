#ifndef itkTNCTile_h
#define itkTNCTile_h

#include "detail/itkTNCExecutor.h"
#include "detail/itkTNCModel.h"
#include "image/itkTNCGeometry.h"

namespace itk::tnc::detail
{
/** One channel of a box of pixels on its way through a solver. It hides the solver's kind and precision. */
class Tile
{
public:
  struct Place
  {
    Box          core;
    Box          padded;
    Index        imageSize;
    unsigned int channel;
  };

  /** Reads the pixels and starts the solver. */
  static std::unique_ptr<Tile>
  Load(const Settings & settings,
       const Geometry & geometry,
       const Model &    model,
       const Place &    place,
       Source &         source,
       Executor &       executor);

  static size_t
  Bytes(const Settings & settings, const Grid & grid, const Model & model, unsigned int workers);

  virtual ~Tile() = default;

  /** One iteration. Returns the norm of its change over that of the input's deviation from its mean. */
  virtual double
  Step(bool last) = 0;

  virtual bool
  MayStop() const = 0;

  /** Of the core. */
  virtual Energy
  ComputeEnergy() = 0;

  /** Writes the core. Both views cover it. */
  virtual void
  Store(const View & input, const View & output) = 0;
};
} // namespace itk::tnc::detail

#endif
