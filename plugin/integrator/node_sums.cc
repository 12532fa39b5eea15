#include "integrator/node_sums.h"

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integrator/node_sums.cc"
#include <hwy/foreach_target.h>

#include "integrator/green-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  /// The integrands, times 4 pi, for r = x - y and the normal n at y.
  template <UpTo up_to>
  HWY_INLINE void integrands(const Wave &wave, const Vec3V &r, const Vec3V &n, ComplexV *out)
  {
    const Green G(wave, dot(r, r));
    out[component::single_layer] = G.value;
    if constexpr (up_to >= UpTo::double_layer)
      {
        const ComplexV H = G.slope * G.value;
        const V height = dot(r, n);
        out[component::double_layer] = hn::Neg(height) * H;
        const V r_i[3] = {r.x, r.y, r.z};
        if constexpr (up_to >= UpTo::single_gradient)
          for (unsigned int i = 0; i < 3; ++i)
            out[component::single_gradient + i] = r_i[i] * H;
        if constexpr (up_to == UpTo::double_gradient)
          {
            // The Helmholtz equation gives -H'/R = (k^2 G + 3 H) / R^2.
            const Complex k = wave.k;
            const Complex k_squared(k.real() * k.real() - k.imag() * k.imag(), 2 * k.real() * k.imag());
            const ComplexV radial = (height * G.inverse_squared) * mul_add(splat(k_squared), G.value, splat(3) * H);
            const V n_i[3] = {n.x, n.y, n.z};
            for (unsigned int i = 0; i < 3; ++i)
              out[component::double_gradient + i] = r_i[i] * radial - n_i[i] * H;
          }
      }
  }

  /// The integrands of this many nodes are stored, and then summed for one shape after another.
  inline constexpr std::size_t chunk = 16;

  template <unsigned int n, typename Weight>
  HWY_INLINE void weighted_sum(const ComplexV (*terms)[n], const std::size_t count, const Weight &weight, ComplexV *sum)
  {
    for (unsigned int c = 0; c < n; ++c)
      sum[c] = complex_zero();
    for (std::size_t q = 0; q < count; ++q)
      {
        const V w = weight(q);
#pragma GCC unroll 8
        for (unsigned int c = 0; c < n; ++c)
          sum[c] = mul_add(w, terms[q][c], sum[c]);
      }
  }

  template <UpTo up_to>
  HWY_NOINLINE void over_points(const Wave &wave, const Nodes &nodes, const PointGroup *points, const std::size_t n_groups, ValueGroup *values)
  {
    constexpr unsigned int n = n_components(up_to);
    ComplexV terms[chunk][n];
    for (std::size_t i = 0; i < n_groups * group_size; i += n_lanes)
      {
        const std::size_t lane = i % group_size;
        const Vec3V x = load(points[i / group_size], lane);
        for (std::size_t first = 0; first < nodes.size; first += chunk)
          {
            const std::size_t count = std::min(chunk, nodes.size - first);
            for (std::size_t q = 0; q < count; ++q)
              {
                const std::size_t group = (first + q) / group_size;
                integrands<up_to>(wave, x - splat(nodes.positions[group].get(q % group_size)), splat(nodes.normals[group].get(q % group_size)), terms[q]);
              }
            ValueGroup *to = values + i / group_size * nodes.n_shapes * n;
            for (unsigned int j = 0; j < nodes.n_shapes; ++j, to += n)
              {
                ComplexV sum[n];
                weighted_sum<n>(terms, count, [&](const std::size_t q) HWY_ATTR { return splat(nodes.weights[nodes.weight_index(first + q, j)]); }, sum);
                for (unsigned int c = 0; c < n; ++c)
                  store(mul_add(splat(1 / (4 * pi)), sum[c], first == 0 ? complex_zero() : load(to[c], lane)), to[c], lane);
              }
          }
      }
  }

  template <UpTo up_to>
  HWY_NOINLINE void over_nodes(const Wave &wave, const Nodes &nodes, const Vec3 &point, ValueGroup *values, const std::size_t lane)
  {
    constexpr unsigned int n = n_components(up_to);
    constexpr std::size_t long_chunk = 8 * chunk / n;
    ComplexV terms[long_chunk][n];
    for (std::size_t first = 0; first < nodes.size; first += long_chunk * n_lanes)
      {
        const std::size_t count = std::min(long_chunk, (nodes.size - first + n_lanes - 1) / n_lanes);
        for (std::size_t q = 0, i = first; q < count; ++q, i += n_lanes)
          integrands<up_to>(wave, splat(point) - load(nodes.positions[i / group_size], i % group_size), load(nodes.normals[i / group_size], i % group_size), terms[q]);
        ValueGroup *to = values;
        for (unsigned int j = 0; j < nodes.n_shapes; ++j, to += n)
          {
            ComplexV sum[n];
            weighted_sum<n>(terms, count, [&](const std::size_t q) HWY_ATTR { return load(&nodes.weights[nodes.weight_index(first + q * n_lanes, j)]); }, sum);
            for (unsigned int c = 0; c < n; ++c)
              to[c].set(lane, to[c].get(lane) + sum_of_lanes(sum[c]) * (1 / (4 * pi)));
          }
      }
  }

  void at_points(const Wave &wave, const UpTo up_to, const Nodes &nodes, const PointGroup *points, const std::size_t n_groups, ValueGroup *values)
  {
    with_constant(up_to, [&](const auto last) { over_points<last()>(wave, nodes, points, n_groups, values); });
  }

  void at_point(const Wave &wave, const UpTo up_to, const Nodes &nodes, const Vec3 &point, ValueGroup *values, const std::size_t lane)
  {
    with_constant(up_to, [&](const auto last) { over_nodes<last()>(wave, nodes, point, values, lane); });
  }

  Complex at_infinity(const Wave &wave, const Nodes &nodes, const Vec3 &direction)
  {
    const Vec3V back = splat(-1 * direction);
    const ComplexV ik = splat(Complex(-wave.k.imag(), wave.k.real()));
    ComplexV sum = complex_zero();
    for (std::size_t i = 0; i < nodes.size; i += n_lanes)
      {
        const double *weights = &nodes.weights[nodes.weight_index(i, 0)];
        const ComplexV p{load(weights), load(weights + group_size)};
        const ComplexV q{load(weights + 2 * group_size), load(weights + 3 * group_size)};
        const V cosine = dot(back, load(nodes.normals[i / group_size], i % group_size));
        const V delay = dot(back, load(nodes.positions[i / group_size], i % group_size));
        sum = mul_add(cosine * (ik * p) - q, oscillation(wave, delay, splat(1 / (4 * pi))), sum);
      }
    return sum_of_lanes(sum);
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  std::size_t Nodes::append(const std::size_t count)
  {
    size += count;
    const std::size_t n_groups = n_groups_for(size);
    if (positions.size() < n_groups)
      {
        positions.resize(n_groups);
        normals.resize(n_groups);
      }
    if (weights.size() < n_groups * n_shapes * group_size)
      weights.resize(n_groups * n_shapes * group_size);
    return size - count;
  }

  void Nodes::pad()
  {
    for (std::size_t node = size; node % group_size != 0; ++node)
      {
        for (PointGroup *group : {&positions[node / group_size], &normals[node / group_size]})
          group->set(node % group_size, group->get(0));
        for (unsigned int j = 0; j < n_shapes; ++j)
          weight(node, j) = 0;
      }
  }

  HWY_EXPORT(at_points);
  HWY_EXPORT(at_point);
  HWY_EXPORT(at_infinity);

  Complex far_field_sum(const Wave &wave, const Nodes &nodes, const Vec3 &direction)
  {
    return HWY_DYNAMIC_DISPATCH(at_infinity)(wave, nodes, direction);
  }

  void sum_at_points(const Wave &wave, const UpTo up_to, const Nodes &nodes, const PointGroup *points, const std::size_t n_groups, ValueGroup *values)
  {
    HWY_DYNAMIC_DISPATCH(at_points)(wave, up_to, nodes, points, n_groups, values);
  }

  void add_sum_at_point(const Wave &wave, const UpTo up_to, const Nodes &nodes, const Vec3 &point, ValueGroup *values, const std::size_t lane)
  {
    HWY_DYNAMIC_DISPATCH(at_point)(wave, up_to, nodes, point, values, lane);
  }
} // namespace nearbem::internal
#endif
