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
