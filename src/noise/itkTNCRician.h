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
