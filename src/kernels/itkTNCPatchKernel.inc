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
// The matrix product behind the noise estimate's cosine transforms.

/** product = left * right, for square matrices of side MaximumLanes */
template <typename T>
void
MultiplyMatrices(const T * left, const T * right, T * product)
{
  constexpr Offset side = MaximumLanes;
  for (Offset x = 0; x < side; x += Lanes<T>)
  {
    for (Offset row = 0; row < side; ++row)
    {
      auto sum = Splat<T>(0);
      ITK_TNC_UNROLL
      for (Offset k = 0; k < side; ++k)
      {
        sum = hn::MulAdd(hn::Set(Tag<T>(), left[row * side + k]), Get(right + k * side + x), sum);
      }
      Put(sum, product + row * side + x);
    }
  }
}
