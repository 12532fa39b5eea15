// The Green's function on a vector of distances.
#if defined(NEARBEM_GREEN_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NEARBEM_GREEN_INL_H
#undef NEARBEM_GREEN_INL_H
#else
#define NEARBEM_GREEN_INL_H
#endif

#include "base/simd-inl.h"
#include "integrator/wave.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  template <int n_terms, bool lossy>
  HWY_INLINE void oscillate(const Wave &wave,
                            const std::size_t count,
                            const V *distances,
                            const V *amplitudes,
                            ComplexV *values)
  {
    const V half_turns = splat(wave.half_turns);
    const V farthest = splat(wave.farthest);
    const hn::RebindToUnsigned<Tag> bits;
    ComplexV coefficients[n_terms];
#pragma GCC unroll 9
    for (int n = 0; n < n_terms; ++n)
      coefficients[n] = {splat(wave.cosine[n]), splat(wave.sine[n])};
    for (std::size_t q = 0; q < count; ++q)
    {
      // Adding 1.5 * 2^52 rounds to a whole number of half turns, whose parity is the last bit.
      const V R = hn::Min(distances[q], farthest);
      const V shift = splat(0x1.8p52);
      const V shifted = hn::MulAdd(R, half_turns, shift);
      const V f = hn::MulAdd(R, half_turns, shift - shifted);
      V amplitude =
          hn::Xor(amplitudes[q], hn::BitCast(Tag(), hn::ShiftLeft<63>(hn::BitCast(bits, shifted))));
      if constexpr (lossy)
        amplitude =
            amplitude * hn::Exp(Tag(), hn::Max(splat(-wave.k.imag()) * distances[q], splat(-800)));

      ComplexV series = coefficients[n_terms - 1];
#pragma GCC unroll 9
      for (int n = n_terms - 2; n >= 0; --n)
        series = mul_add(f * f, series, coefficients[n]);
      values[q] = {amplitude * series.re, (amplitude * f) * series.im};
    }
  }

  /// amplitude exp(ikR) for `count` vectors. The sums over nodes go in stages such as this, through
  /// small arrays: one long chain of operations for each node would leave half the processor idle.
  HWY_INLINE void oscillations(const Wave &wave,
                               const std::size_t count,
                               const V *distances,
                               const V *amplitudes,
                               ComplexV *values)
  {
    if (wave.k.imag() != 0)
      oscillate<Wave::most_terms, true>(wave, count, distances, amplitudes, values);
    else if (wave.k.real() == 0)
      for (std::size_t q = 0; q < count; ++q)
        values[q] = {amplitudes[q], zero()};
    else if (wave.n_terms <= 5)
      oscillate<5, false>(wave, count, distances, amplitudes, values);
    else if (wave.n_terms <= 7)
      oscillate<7, false>(wave, count, distances, amplitudes, values);
    else
      oscillate<Wave::most_terms, false>(wave, count, distances, amplitudes, values);
  }

  /// 4 pi G at up to `capacity` vectors of distances.
  template <std::size_t capacity>
  struct Greens
  {
    HWY_INLINE void set_distance(const std::size_t q, const V R_squared)
    {
      inverse[q] = inverse_sqrt(R_squared);
      distance[q] = R_squared * inverse[q];
    }

    HWY_INLINE void evaluate(const Wave &wave, const std::size_t count)
    {
      oscillations(wave, count, distance, inverse, value);
    }

    /// G' / (R G) = (ik - 1/R) / R
    HWY_INLINE ComplexV slope(const ComplexV &k, const std::size_t q) const
    {
      return {hn::NegMulSub(k.im, inverse[q], inverse[q] * inverse[q]), k.re * inverse[q]};
    }

    V distance[capacity];
    V inverse[capacity];
    ComplexV value[capacity];
  };
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
