#ifndef itkTNCRician_h
#define itkTNCRician_h

// The magnitude of a signal with Gaussian noise in its real and imaginary parts. All is in units of that noise's sigma.
namespace itk::tnc::detail
{
/** The signal whose magnitude has this mean. It is 0 up to the mean of noise alone. */
double
RicianSignal(double mean);

/** The variance of a magnitude that has this mean. */
double
RicianVariance(double mean);
} // namespace itk::tnc::detail

#endif
