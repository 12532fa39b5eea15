// The kernel (a + b d/dn_x)(a' + b' d/dn_y) G between single points.
#if defined(NEARBEM_SITE_KERNEL_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NEARBEM_SITE_KERNEL_INL_H
#undef NEARBEM_SITE_KERNEL_INL_H
#else
#define NEARBEM_SITE_KERNEL_INL_H
#endif

#include "integrator/green-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  /// The products of the weights of the two sides.
  struct WeightProducts
  {
    HWY_INLINE WeightProducts(const ComplexV &x_value,
                              const ComplexV &x_derivative,
                              const ComplexV &y_value,
                              const ComplexV &y_derivative)
      : neither(x_value * y_value)
      , x_only(x_derivative * y_value)
      , y_only(x_value * y_derivative)
      , both(x_derivative * y_derivative)
    {}

    ComplexV neither, x_only, y_only, both;
  };

  /// The kernel at up to `capacity` vectors of pairs, in the stages that keep the processor busy.
  template <std::size_t capacity>
  struct SiteKernel
  {
    /// r is x - y.
    HWY_INLINE void set(const std::size_t q, const Vec3V &r, const Vec3V &n_x, const Vec3V &n_y)
    {
      G.set_distance(q, dot(r, r));
      x_height[q] = dot(r, n_x);
      y_height[q] = dot(r, n_y);
      cosine[q] = dot(n_x, n_y);
    }

    /// 4 pi times the kernel, after G.evaluate().
    HWY_INLINE ComplexV value(const Wave &wave, const std::size_t q, const WeightProducts &w) const
    {
      // The Helmholtz equation replaces the second radial derivative.
      const V cosines = x_height[q] * y_height[q] * (G.inverse[q] * G.inverse[q]);
      const ComplexV of_slope = mul_add(x_height[q], w.x_only,
                                        mul_add(hn::MulSub(splat(3), cosines, cosine[q]), w.both,
                                                hn::Neg(y_height[q]) * w.y_only));
      const ComplexV of_G = mul_add(cosines * splat(wave.k_squared), w.both, w.neither);
      return mul_add(of_slope, G.slope(splat(wave.k), q), of_G) * G.value[q];
    }

    /// The same for the weights of one side alone, whose normal has this product with the step from
    /// the other.
    HWY_INLINE ComplexV one_sided(const Wave &wave,
                                  const std::size_t q,
                                  const V height,
                                  const ComplexV &value,
                                  const ComplexV &derivative) const
    {
      return mul_add(height * derivative, G.slope(splat(wave.k), q), value) * G.value[q];
    }

    Greens<capacity> G;
    V x_height[capacity];
    V y_height[capacity];
    V cosine[capacity];
  };
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
