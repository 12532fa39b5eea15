// Carley's recursions, written along each edge instead of in the polar angle, which removes the
// divisions by the distance to the edge and by the height. docs/method.md derives them.
#if defined(NEARBEM_EDGE_INTEGRALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NEARBEM_EDGE_INTEGRALS_INL_H
#undef NEARBEM_EDGE_INTEGRALS_INL_H
#else
#define NEARBEM_EDGE_INTEGRALS_INL_H
#endif

#include "base/simd-inl.h"
#include "integrator/flat/closed_form.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  HWY_INLINE ComplexV splat(const double (&parts)[2]) { return {splat(parts[0]), splat(parts[1])}; }

  /// An edge as seen from the field point, which is at height h over the origin. It runs from l0
  /// to l1 at the signed distance s, and R^2 = l^2 + d^2 with d^2 = s^2 + h^2.
  struct EdgeView
  {
    V tau_x, tau_y, s, d2, l0, l1, R0, R1, length;
  };

  /// The seeds of the recursions for B_n, the integral of R^n along the edge.
  struct EdgeSeeds
  {
    V log;          // B_-1
    V inverse_cube; // B_-3
    /// Its argument is half the solid angle of the triangle between the edge and the origin.
    ComplexV half_angle;
  };

  template <bool with_inverse_cube>
  HWY_INLINE EdgeSeeds edge_seeds(const EdgeView &e, const V h)
  {
    // With r0 and r1 the vectors to the ends, everything follows from q = R0 R1 + r0 . r1. That
    // sum cancels where the edge subtends an obtuse angle; there q = (d length)^2 / (R0 R1 - r0 .
    // r1).
    const V product = e.R0 * e.R1;
    const V inner = hn::MulAdd(e.l0, e.l1, e.d2);
    const V stable = product + hn::Abs(inner);
    const Mask obtuse = inner < zero();
    // On the edge q = 0. The floor keeps the logarithm finite, and it is multiplied by zero.
    const V above =
        hn::Max(hn::IfThenElse(obtuse, e.d2 * e.length * e.length, stable), splat(1e-100));
    const V below = hn::IfThenElse(obtuse, stable, splat(1));
    const V q = above / below;
    const V ratio = e.length * below / above;
    const V R_sum = e.R0 + e.R1;

    EdgeSeeds seeds;
    seeds.log = hn::Log1p(Tag(), ratio * (R_sum + e.length));
    seeds.inverse_cube =
        with_inverse_cube ? ratio * R_sum / hn::Max(product, splat(1e-100)) : zero();
    seeds.half_angle = {hn::MulAdd(h, R_sum, q), e.s * e.length};
    return seeds;
  }

  /// Calls use(n, B_n) for n from 1 to `last` or one more: (n + 1) B_n = [l R^n] + n d^2 B_(n-2).
  template <typename Use>
  HWY_INLINE void edge_powers(const EdgeView &e, V odd, const unsigned int last, const Use &use)
  {
    V even = e.length;
    V start = e.l0;
    V end = e.l1;
    const auto step = [&](V &B, const unsigned int n) HWY_ATTR {
      start = start * e.R0;
      end = end * e.R1;
      const V factor = splat(reciprocal[n + 1]);
      B = hn::MulAdd(hn::NegMulAdd(factor, e.d2, e.d2), B, factor * (end - start));
      use(n, B);
    };
    for (unsigned int n = 1; n <= last; n += 2)
    {
      step(odd, n);
      step(even, n + 1);
    }
  }

  /// Twice the argument of z. If its real part is negative, z is in the upper half plane but for
  /// rounding.
  HWY_INLINE V solid_angle(const ComplexV &z)
  {
    const V angle = hn::Atan(Tag(), z.im / hn::Max(hn::Abs(z.re), splat(1e-200)));
    const V half = hn::IfThenElse(z.re < zero(), splat(pi) - hn::Abs(angle), angle);
    return half + half;
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
