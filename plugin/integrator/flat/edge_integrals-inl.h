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

  /// A point of the plane as an offset from the field point's projection, and its distance from the
  /// field point.
  struct PlanePoint
  {
    V x, y, R;
  };

  /// The field point in a cell's local coordinates.
  struct LocalPoint
  {
    HWY_INLINE LocalPoint(const FlatCell &cell, const Vec3V &offset)
    {
      const V scale = splat(1 / cell.size);
      x = scale * dot(offset, splat(cell.x_axis));
      y = scale * dot(offset, splat(cell.y_axis));
      z = scale * dot(offset, splat(cell.normal));
      const V contact = scale * splat(cell.contact_distance);
      z = hn::IfThenZeroElse(hn::Abs(z) <= contact, z);
      h = hn::Abs(z);
      contact_squared = contact * contact;
    }

    /// The result is written in place, because GCC copies a struct of vectors in pieces of 16
    /// bytes, which stalls the loads that follow.
    HWY_INLINE void view(const V vertex_x, const V vertex_y, PlanePoint &v) const
    {
      v.x = vertex_x - x;
      v.y = vertex_y - y;
      v.R = hn::Sqrt(hn::MulAdd(v.x, v.x, hn::MulAdd(v.y, v.y, h * h)));
    }

    /// A factor for the gradients: 1, or NaN on an edge.
    HWY_INLINE V unit_off_edges(const V edge_distance_squared) const
    {
      return hn::IfThenElse(edge_distance_squared <= contact_squared, hn::NaN(Tag()), splat(1));
    }

    V x, y, z, h, contact_squared;
  };

  /// Writes the three components in space of `scale` times a vector in the cell's frame.
  HWY_INLINE void to_space(const FlatCell &cell,
                           const V scale,
                           const ComplexV &x,
                           const ComplexV &y,
                           const ComplexV &z,
                           ComplexV *out)
  {
    const auto rotated = [&](const double ex, const double ey, const double ez) HWY_ATTR {
      return scale * mul_add(splat(ex), x, mul_add(splat(ey), y, splat(ez) * z));
    };
    out[0] = rotated(cell.x_axis.x, cell.y_axis.x, cell.normal.x);
    out[1] = rotated(cell.x_axis.y, cell.y_axis.y, cell.normal.y);
    out[2] = rotated(cell.x_axis.z, cell.y_axis.z, cell.normal.z);
  }

  /// An edge as seen from the field point, which is at height h over the origin. It runs from l0
  /// to l1 at the signed distance s, and R^2 = l^2 + d^2 with d^2 = s^2 + h^2.
  struct EdgeView
  {
    V tau_x, tau_y, s, d2, l0, l1, R0, R1, length;
  };

  HWY_INLINE void view_edge(const PlanePoint &from,
                            const PlanePoint &to,
                            const V tx,
                            const V ty,
                            const V length,
                            const V h,
                            EdgeView &e)
  {
    const V s = from.x * ty - from.y * tx;
    const V l0 = from.x * tx + from.y * ty;
    const V l1 = to.x * tx + to.y * ty;
    e = {tx, ty, s, hn::MulAdd(s, s, h * h), l0, l1, from.R, to.R, length};
  }

  /// From the field point to the nearest point of the edge.
  HWY_INLINE V distance_squared(const EdgeView &e)
  {
    const V beyond = hn::Max(hn::Max(e.l0, hn::Neg(e.l1)), zero());
    return hn::MulAdd(beyond, beyond, e.d2);
  }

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
