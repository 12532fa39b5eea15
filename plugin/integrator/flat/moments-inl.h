// Integrals of a radial function times the monomials about the field point's projection.
#if defined(NEARBEM_MOMENTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NEARBEM_MOMENTS_INL_H
#undef NEARBEM_MOMENTS_INL_H
#else
#define NEARBEM_MOMENTS_INL_H
#endif

#include "integrator/flat/edge_integrals-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  /// Something for each of the monomials 1, x, y, x^2, xy, y^2, up to a degree.
  template <int degree>
  struct Moments
  {
    static constexpr unsigned int size = (degree + 1) * (degree + 2) / 2;
    ComplexV of[size];

    HWY_INLINE void clear()
    {
#pragma GCC unroll 6
      for (ComplexV &moment : of)
        moment = complex_zero();
    }

    HWY_INLINE void add(const V factor, const Moments &other)
    {
#pragma GCC unroll 6
      for (unsigned int m = 0; m < size; ++m)
        of[m] = mul_add(factor, other.of[m], of[m]);
    }

    /// The same for the polynomial with coefficients f, of this degree or a lower one.
    template <int f_degree = degree>
    HWY_INLINE ComplexV apply(const V *f) const
    {
      constexpr unsigned int n_terms = Moments<f_degree>::size;
      ComplexV total = f[0] * of[0];
#pragma GCC unroll 6
      for (unsigned int m = 1; m < n_terms; ++m)
        total = mul_add(f[m], of[m], total);
      return total;
    }
  };

  /// The moments of a radial function along an edge, from its integrals with 1, l and l^2. A point
  /// of the edge is s nu + l tau, where nu = (tau_y, -tau_x).
  template <int degree>
  HWY_INLINE Moments<degree> along_edge(const EdgeView &e, const ComplexV *powers)
  {
    Moments<degree> moments;
    moments.of[0] = powers[0];
    if constexpr (degree >= 1)
    {
      const V tx = e.tau_x;
      const V ty = e.tau_y;
      const V x = e.s * ty;
      const V y = hn::Neg(e.s * tx);
      moments.of[1] = mul_add(x, powers[0], tx * powers[1]);
      moments.of[2] = mul_add(y, powers[0], ty * powers[1]);
      if constexpr (degree == 2)
      {
        const ComplexV lx = mul_add(x, powers[1], tx * powers[2]);
        const ComplexV ly = mul_add(y, powers[1], ty * powers[2]);
        moments.of[3] = mul_add(x, moments.of[1], tx * lx);
        moments.of[4] = mul_add(x, moments.of[2], tx * ly);
        moments.of[5] = mul_add(y, moments.of[2], ty * ly);
      }
    }
    return moments;
  }

  /// Sums over the edges of moments times the components of the outward normal nu.
  template <int degree>
  struct Flux
  {
    Moments<degree> x, y;

    HWY_INLINE void clear()
    {
      x.clear();
      y.clear();
    }

    HWY_INLINE void add(const EdgeView &e, const Moments<degree> &moments)
    {
      x.add(e.tau_y, moments);
      y.add(hn::Neg(e.tau_x), moments);
    }
  };

  /// The area moments of a radial function K whose product with rho is the gradient of a
  /// potential. By the divergence theorem they are the potential's flux, less its area integral.
  template <int degree, int flux_degree>
  HWY_INLINE Moments<degree> over_area(const ComplexV &of_one,
                                       const V factor,
                                       const Flux<flux_degree> &flux,
                                       const ComplexV &potential)
  {
    Moments<degree> moments;
    moments.of[0] = of_one;
    if constexpr (degree >= 1)
    {
      moments.of[1] = factor * flux.x.of[0];
      moments.of[2] = factor * flux.y.of[0];
    }
    if constexpr (degree == 2)
    {
      moments.of[3] = factor * (flux.x.of[1] - potential);
      moments.of[4] = factor * flux.x.of[2];
      moments.of[5] = factor * (flux.y.of[2] - potential);
    }
    return moments;
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
