// The potentials of the monomials about the field point's projection, from edge integrals, and
// from those the potentials of the shape functions.
#include "integrator/closed_form.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integrator/closed_form.cc"
#include <hwy/foreach_target.h>

#include "integrator/edge_integrals-inl.h"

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
      for (ComplexV &moment : of)
        moment = complex_zero();
    }

    HWY_INLINE void add(const V factor, const Moments &other)
    {
      for (unsigned int m = 0; m < size; ++m)
        of[m] = mul_add(factor, other.of[m], of[m]);
    }

    /// The same for the polynomial with coefficients f, of this degree or a lower one.
    template <int f_degree = degree>
    HWY_INLINE ComplexV apply(const V *f) const
    {
      ComplexV total = f[0] * of[0];
      for (unsigned int m = 1; m < Moments<f_degree>::size; ++m)
        total = mul_add(f[m], of[m], total);
      return total;
    }
  };

  /// The moments of a radial function along an edge, from its integrals with 1, l and l^2. A point
  /// of the edge is s nu + l tau, where nu = (tau_y, -tau_x).
  template <int degree>
  HWY_INLINE Moments<degree> along_edge(const V s, const Vec2 &tau, const ComplexV *powers)
  {
    Moments<degree> moments{};
    moments.of[0] = powers[0];
    if constexpr (degree >= 1)
      {
        const V tx = splat(tau.x);
        const V ty = splat(tau.y);
        const V x = s * ty;
        const V y = hn::Neg(s * tx);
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

    HWY_INLINE void add(const Vec2 &tau, const Moments<degree> &moments)
    {
      x.add(splat(tau.y), moments);
      y.add(splat(-tau.x), moments);
    }
  };

  /// The area moments of a radial function K whose product with rho is the gradient of a
  /// potential. By the divergence theorem they are the potential's flux, less its area integral.
  template <int degree, int flux_degree>
  HWY_INLINE Moments<degree> over_area(const ComplexV &of_one, const V factor, const Flux<flux_degree> &flux, const ComplexV &potential)
  {
    Moments<degree> moments{};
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

  /// The integrals for one vector of points.
  template <int degree, UpTo up_to>
  class Potentials
  {
    static constexpr bool with_double = up_to >= UpTo::double_layer;
    static constexpr bool with_gradient = up_to >= UpTo::single_gradient;
    static constexpr bool with_H = up_to == UpTo::double_gradient;
    static constexpr int lower = degree > 0 ? degree - 1 : 0;
    static constexpr int G_degree = with_gradient ? degree : lower;
    static constexpr bool with_F = degree > 0;
    static constexpr bool with_G = with_gradient || (with_double && degree > 0);

  public:
    HWY_INLINE Potentials(const ClosedFormTask &task, const RadialSeries &series, const Vec3V &offset)
      : task(task)
      , series(series)
    {
      const FlatCell &cell = task.cell;
      const V scale = splat(1 / cell.size);
      x = scale * dot(offset, splat(cell.x_axis));
      y = scale * dot(offset, splat(cell.y_axis));
      z = scale * dot(offset, splat(cell.normal));
      const V contact = scale * splat(cell.contact_distance);
      z = hn::IfThenZeroElse(hn::Abs(z) <= contact, z);
      h = hn::Abs(z);
      contact_squared = contact * contact;
      integrate();
    }

    /// Writes the components for the shape function f.
    HWY_INLINE void write(const Quadratic &f, ValueGroup *values, const std::size_t lane) const
    {
      // Taylor coefficients about the projection.
      V c[6];
      for (unsigned int m = 0; m < Moments<degree>::size; ++m)
        c[m] = splat(f[m]);
      if constexpr (degree == 2)
        {
          c[1] = c[1] + c[3] * x + c[4] * y;
          c[2] = c[2] + c[5] * y;
        }
      if constexpr (degree >= 1)
        c[0] = hn::MulAdd(c[1], x, hn::MulAdd(c[2], y, c[0]));
      if constexpr (degree == 2)
        {
          c[1] = c[1] + c[3] * x;
          c[2] = c[2] + c[4] * x + c[5] * y;
        }

      const ComplexV S_f = S.apply(c);
      store(splat(task.cell.size) * S_f, values[component::single_layer], lane);
      if constexpr (with_double)
        {
          const ComplexV D_f = D.apply(c);
          store(D_f, values[component::double_layer], lane);
          if constexpr (with_gradient)
            write_gradients(c, S_f, D_f, values, lane);
        }
    }

  private:
    struct VertexView
    {
      V x, y, R;
      ComplexV G, F, F2;
    };

    HWY_INLINE VertexView view(const Vec2 &vertex) const
    {
      VertexView v{};
      v.x = splat(vertex.x) - x;
      v.y = splat(vertex.y) - y;
      v.R = hn::Sqrt(hn::MulAdd(v.x, v.x, hn::MulAdd(v.y, v.y, h * h)));
      if constexpr (with_H && degree > 0)
        v.G = (splat(1) / v.R) * series.horner(series.G, v.R);
      if constexpr (with_G && G_degree > 0)
        v.F = v.R * series.horner(series.F, v.R);
      if constexpr (degree == 2)
        v.F2 = (v.R * v.R * v.R) * series.horner(series.F2, v.R);
      return v;
    }

    HWY_INLINE void add_edge(const VertexView &from, const VertexView &to, const Vec2 &tau, const V length)
    {
      const V tx = splat(tau.x);
      const V ty = splat(tau.y);
      const V s = from.x * ty - from.y * tx;
      const EdgeView e{s, hn::MulAdd(s, s, h * h), from.x * tx + from.y * ty, to.x * tx + to.y * ty, from.R, to.R, length};
      if constexpr (with_gradient)
        {
          const V beyond = hn::Max(hn::Max(e.l0, hn::Neg(e.l1)), zero());
          edge_distance_squared = hn::Min(edge_distance_squared, hn::MulAdd(beyond, beyond, e.d2));
        }

      const EdgeSeeds seeds = edge_seeds<with_H>(e, h);
      half_angle = half_angle * seeds.half_angle;
      V storage[max_terms + 3];
      V *const B = storage + 3;
      B[-3] = seeds.inverse_cube;
      B[-2] = zero(); // H has no such term
      B[-1] = seeds.log;
      edge_powers(e, with_F ? series.size : series.size - 1, B);
      for (unsigned int n = 0; n < n_area_terms(); ++n)
        A[n + 1] = hn::MulAdd(s, (B - 1)[n], A[n + 1]);

      // The integrals with l and l^2 follow by parts from those of the next function down.
      const auto by_parts = [&](const ComplexV &plain, const ComplexV &start, const ComplexV &end, const ComplexV &next) HWY_ATTR {
        return std::array<ComplexV, 3>{{plain, end - start, e.l1 * end - e.l0 * start - next}};
      };
      ComplexV F = complex_zero();
      ComplexV G = complex_zero();
      if constexpr (with_F)
        {
          F = series.sum(series.F, B + 1);
          F_flux.add(tau, along_edge<lower>(s, tau, by_parts(F, from.F2, to.F2, F).data()));
        }
      if constexpr (with_G)
        {
          G = series.sum(series.G, B - 1);
          G_flux.add(tau, along_edge<G_degree>(s, tau, by_parts(G, from.F, to.F, F).data()));
        }
      if constexpr (with_H)
        {
          const auto H = along_edge<degree>(s, tau, by_parts(series.sum(series.H, B - 3), from.G, to.G, G).data());
          H_flux.add(tau, H);
          sH.add(s, H);
        }
    }

    HWY_INLINE unsigned int n_area_terms() const { return series.size + (degree == 2 ? 2 : 0); }

    HWY_INLINE void integrate()
    {
      F_flux.clear();
      G_flux.clear();
      if constexpr (with_H)
        {
          H_flux.clear();
          sH.clear();
        }
      for (unsigned int n = 0; n <= n_area_terms(); ++n)
        A[n] = zero();

      const Polygon &polygon = task.polygon;
      VertexView from = view(polygon.vertices[0]);
      for (unsigned int e = 0; e < polygon.size; ++e)
        {
          const Vec2 &end = polygon.vertices[polygon.next(e)];
          const VertexView to = view(end);
          add_edge(from, to, polygon.tangents[e], splat(internal::dot(end - polygon.vertices[e], polygon.tangents[e])));
          from = to;
        }

      // A_n, the area integral of n R^(n-2), is h^2 A_(n-2) plus the sum of s B_(n-2).
      const V beta = hn::IfThenElseZero(h > zero(), solid_angle(half_angle));
      A[1] = hn::NegMulAdd(h, beta, A[1]);
      for (unsigned int n = 3; n <= n_area_terms(); ++n)
        A[n] = hn::MulAdd(h * h, A[n - 2], A[n]);

      const ComplexV S_1 = series.sum(series.F, A + 1);
      S = over_area<degree>(S_1, splat(1), F_flux, degree == 2 ? series.sum(series.F2, A + 3) : S_1);
      if constexpr (with_double)
        {
          ComplexV D_1 = hn::Neg(z) * series.sum(series.G, A_storage, 2);
          D_1.re = D_1.re + hn::CopySignToAbs(beta * splat(1 / (4 * pi)), z);
          D = over_area<degree>(D_1, hn::Neg(z), G_flux, S_1);
        }
    }

    HWY_INLINE void write_gradients(const V *c, const ComplexV &S_f, const ComplexV &D_f, ValueGroup *values, const std::size_t lane) const
    {
      // The derivatives of the shape function, as polynomials of one degree less.
      V c_x[3] = {zero(), zero(), zero()};
      V c_y[3] = {zero(), zero(), zero()};
      if constexpr (degree >= 1)
        {
          c_x[0] = c[1];
          c_y[0] = c[2];
        }
      if constexpr (degree == 2)
        {
          c_x[1] = c[3] + c[3];
          c_x[2] = c_y[1] = c[4];
          c_y[2] = c[5] + c[5];
        }

      const V unit = hn::IfThenElse(edge_distance_squared <= contact_squared, hn::NaN(Tag()), splat(1));
      const auto write_vector = [&](const V scale, const ComplexV &gx, const ComplexV &gy, const ComplexV &gz, ValueGroup *to) HWY_ATTR {
        const FlatCell &cell = task.cell;
        const auto rotated = [&](const double ex, const double ey, const double ez) HWY_ATTR {
          return scale * mul_add(splat(ex), gx, mul_add(splat(ey), gy, splat(ez) * gz));
        };
        store(rotated(cell.x_axis.x, cell.y_axis.x, cell.normal.x), to[0], lane);
        store(rotated(cell.x_axis.y, cell.y_axis.y, cell.normal.y), to[1], lane);
        store(rotated(cell.x_axis.z, cell.y_axis.z, cell.normal.z), to[2], lane);
      };

      // In the plane, a derivative moves onto the shape function and leaves a flux through the edges.
      write_vector(unit, S.template apply<lower>(c_x) - G_flux.x.apply(c), S.template apply<lower>(c_y) - G_flux.y.apply(c),
                   complex_zero() - D_f, values + component::single_gradient);
      if constexpr (with_H)
        {
          // The Helmholtz equation turns -d^2 S / dz^2 into k^2 S plus the Laplacian in the plane.
          const Complex k = task.wavenumber * task.cell.size;
          ComplexV D_z = splat(k * k) * S_f + sH.apply(c) - G_flux.x.template apply<lower>(c_x) - G_flux.y.template apply<lower>(c_y);
          if constexpr (degree == 2)
            D_z = mul_add(c_x[1] + c_y[2], S.of[0], D_z);
          write_vector(unit * splat(1 / task.cell.size), mul_add(z, H_flux.x.apply(c), D.template apply<lower>(c_x)),
                       mul_add(z, H_flux.y.apply(c), D.template apply<lower>(c_y)), D_z, values + component::double_gradient);
        }
    }

    const ClosedFormTask &task;
    const RadialSeries &series;
    V x, y, z, h, contact_squared;
    V edge_distance_squared = splat(1e300);
    ComplexV half_angle{splat(1), zero()};
    V A_storage[max_terms + 1];
    V *const A = A_storage + 1;
    Flux<lower> F_flux;
    Flux<G_degree> G_flux;
    Flux<degree> H_flux;
    Moments<degree> sH, S, D;
  };

  template <int degree, UpTo up_to>
  HWY_NOINLINE void evaluate(const ClosedFormTask &task, const PointGroup *points, const std::size_t n_points, ValueGroup *values)
  {
    const RadialSeries series(task);
    for (std::size_t i = 0; i < n_points; i += n_lanes)
      {
        const std::size_t group = i / group_size;
        const std::size_t lane = i % group_size;
        const Potentials<degree, up_to> potentials(task, series, load(points[group], lane));
        for (unsigned int j = 0; j < task.shapes.size; ++j)
          potentials.write(task.shapes.functions[j], values + (group * task.shapes.size + j) * n_components(up_to), lane);
      }
  }

  void closed_form(const ClosedFormTask &task, const PointGroup *points, const std::size_t n_points, ValueGroup *values)
  {
    with_constant(task.up_to, [&](const auto up_to) {
      constexpr std::array by_degree{&evaluate<0, up_to()>, &evaluate<1, up_to()>, &evaluate<2, up_to()>};
      by_degree[task.shapes.degree](task, points, n_points, values);
    });
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  HWY_EXPORT(closed_form);

  void evaluate_closed_form(const ClosedFormTask &task, const PointGroup *points, const std::size_t n_points, ValueGroup *values)
  {
    HWY_DYNAMIC_DISPATCH(closed_form)(task, points, n_points, values);
  }
} // namespace nearbem::internal
#endif
