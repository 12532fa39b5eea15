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
  template <int from, int to>
  HWY_INLINE ComplexV half_turn_series(const Wave &wave, const V x, const ComplexV &sum)
  {
    if constexpr (from < to)
      return sum;
    else
      return half_turn_series<from - 1, to>(wave, x, mul_add(x, sum, {splat(wave.cosine[from]), splat(wave.sine[from])}));
  }

  /// amplitude exp(ikR)
  HWY_INLINE ComplexV oscillation(const Wave &wave, const V R, V amplitude)
  {
    // Adding 1.5 * 2^52 rounds to a whole number of half turns, whose parity is the last bit. The
    // clamp only acts on phases so large that no digit of them is left.
    const V shift = splat(0x1.8p52);
    const V shifted = hn::MulAdd(R, splat(wave.half_turns), shift);
    const V f = hn::Min(hn::Max(hn::MulAdd(R, splat(wave.half_turns), shift - shifted), splat(-0.5)), splat(0.5));
    const hn::RebindToUnsigned<Tag> bits;
    amplitude = hn::Xor(amplitude, hn::BitCast(Tag(), hn::ShiftLeft<63>(hn::BitCast(bits, shifted))));
    if (HWY_UNLIKELY(wave.k.imag() != 0))
      amplitude = amplitude * hn::Exp(Tag(), hn::Max(splat(-wave.k.imag()) * R, splat(-800)));

    constexpr int last = Wave::long_series - 1;
    constexpr int last_short = Wave::short_series - 1;
    const V f_squared = f * f;
    ComplexV series{splat(wave.cosine[last_short]), splat(wave.sine[last_short])};
    if (wave.n_terms == Wave::long_series)
      series = half_turn_series<last - 1, last_short>(wave, f_squared, {splat(wave.cosine[last]), splat(wave.sine[last])});
    series = half_turn_series<last_short - 1, 0>(wave, f_squared, series);
    return {amplitude * series.re, (amplitude * f) * series.im};
  }

  /// 4 pi G and the factor that differentiates it.
  struct Green
  {
    HWY_INLINE Green(const Wave &wave, const V R_squared)
    {
      const V inverse = inverse_sqrt(R_squared);
      inverse_squared = inverse * inverse;
      slope = {hn::NegMulSub(splat(wave.k.imag()), inverse, inverse_squared), splat(wave.k.real()) * inverse};
      const bool is_static = wave.k.real() == 0 && wave.k.imag() == 0;
      value = is_static ? ComplexV{inverse, zero()} : oscillation(wave, R_squared * inverse, inverse);
    }

    /// exp(ikR) / R
    ComplexV value;
    /// G' / (R G) = (ik - 1/R) / R
    ComplexV slope;
    V inverse_squared;
  };
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
