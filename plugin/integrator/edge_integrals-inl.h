// Carley's recursions, written along each edge instead of in the polar angle, which removes the
// divisions by the distance to the edge and by the height. docs/method.md derives them.
#if defined(NEARBEM_EDGE_INTEGRALS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NEARBEM_EDGE_INTEGRALS_INL_H
#undef NEARBEM_EDGE_INTEGRALS_INL_H
#else
#define NEARBEM_EDGE_INTEGRALS_INL_H
#endif

#include "integrator/closed_form.h"
#include "base/simd-inl.h"

#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  inline constexpr unsigned int max_terms = Expansion::capacity + 6;

  /// 1 / n
  inline constexpr std::array<double, max_terms> reciprocal = [] {
    std::array<double, max_terms> table{};
    for (unsigned int n = 1; n < max_terms; ++n)
      table[n] = 1. / n;
    return table;
  }();

  /// A power series in R, with coefficients that the constructor leaves unset.
  struct Series
  {
    double re[Expansion::capacity];
    double im[Expansion::capacity];

    void set(const unsigned int q, const Complex &c)
    {
      re[q] = c.real();
      im[q] = c.imag();
    }
  };

  /// The kernel and its relatives in local units. Each is the sum over q of a coefficient times
  /// the power of R given below; the gradient in the plane of each is rho times the one above it.
  struct RadialSeries
  {
    HWY_INLINE explicit RadialSeries(const ClosedFormTask &task) : size(task.expansion.size)
    {
      const double scale = std::sqrt(std::norm(task.wavenumber)) * task.cell.size;
      double factor = 1 / (4 * pi);
      for (unsigned int q = 0; q < size; ++q, factor *= scale)
        {
          const Complex c = factor * task.expansion.c[q];
          H.set(q, (q - 1.) * c);
          G.set(q, c);
          F.set(q, reciprocal[q + 1] * c);
          F2.set(q, reciprocal[q + 1] * reciprocal[q + 3] * c);
        }
    }

    /// The sum of the coefficients times terms[q], from q = first.
    HWY_INLINE ComplexV sum(const Series &series, const V *terms, const unsigned int first = 0) const
    {
      ComplexV total = complex_zero();
      for (unsigned int q = first; q < size; ++q)
        total = mul_add(terms[q], {splat(series.re[q]), splat(series.im[q])}, total);
      return total;
    }

    /// The sum of the coefficients times R^q.
    HWY_INLINE ComplexV horner(const Series &series, const V R) const
    {
      ComplexV total = complex_zero();
      for (unsigned int q = size; q-- > 0;)
        total = mul_add(R, total, {splat(series.re[q]), splat(series.im[q])});
      return total;
    }

    unsigned int size;
    Series H;  // q - 3: G'(R) / R
    Series G;  // q - 1
    Series F;  // q + 1
    Series F2; // q + 3
  };

  /// An edge as seen from the field point, which is at height h over the origin. It runs from l0
  /// to l1 at the signed distance s, and R^2 = l^2 + d^2 with d^2 = s^2 + h^2.
  struct EdgeView
  {
    V s, d2, l0, l1, R0, R1, length;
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
    // sum cancels where the edge subtends an obtuse angle; there q = (d length)^2 / (R0 R1 - r0 . r1).
    const V product = e.R0 * e.R1;
    const V inner = hn::MulAdd(e.l0, e.l1, e.d2);
    const V stable = product + hn::Abs(inner);
    const V q = hn::IfThenElse(inner < zero(), e.d2 * e.length * e.length / stable, stable);
    // On the edge q = 0. The floor keeps the logarithm finite, and it is multiplied by zero.
    const V ratio = e.length / hn::Max(q, splat(1e-100));
    const V R_sum = e.R0 + e.R1;

    EdgeSeeds seeds{};
    seeds.log = hn::Log1p(Tag(), ratio * (R_sum + e.length));
    if constexpr (with_inverse_cube)
      seeds.inverse_cube = ratio * R_sum / hn::Max(product, splat(1e-100));
    seeds.half_angle = {hn::MulAdd(h, R_sum, q), e.s * e.length};
    return seeds;
  }

  /// Fills B[0] to B[last], given B[-1]: (n + 1) B_n = [l R^n] + n d^2 B_(n-2).
  HWY_INLINE void edge_powers(const EdgeView &e, const unsigned int last, V *B)
  {
    V even = e.length;
    V odd = B[-1];
    V start = e.l0;
    V end = e.l1;
    B[0] = even;
    const auto step = [&](const V before, const unsigned int n) HWY_ATTR {
      start = start * e.R0;
      end = end * e.R1;
      const V carried = e.d2 * before;
      return B[n] = hn::MulAdd(splat(reciprocal[n + 1]), end - start - carried, carried);
    };
    for (unsigned int n = 1; n <= last; n += 2)
      {
        odd = step(odd, n);
        even = step(even, n + 1);
      }
  }

  /// Twice the argument of z, which is in the upper half plane but for rounding.
  HWY_INLINE V solid_angle(const ComplexV &z)
  {
    const V angle = hn::Atan(Tag(), hn::Abs(z.im) / hn::Max(hn::Abs(z.re), splat(1e-200)));
    const V half = hn::IfThenElse(z.re < zero(), splat(pi) - angle, angle);
    return half + half;
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
