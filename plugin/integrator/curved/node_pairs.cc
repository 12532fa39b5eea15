#include "integrator/curved/node_pairs.h"

#include "integrator/curved/surface_nodes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integrator/curved/node_pairs.cc"
#include <hwy/foreach_target.h>

#include "integrator/green-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  inline constexpr std::size_t pair_chunk = 32;

  /// x - y, and the normals at x and y.
  struct PairGeometry
  {
    Vec3V between, first_normal, second_normal;
  };

  /// The kernel on a chunk of pairs.
  struct KernelValues
  {
    template <typename Geometry>
    HWY_INLINE void
    evaluate(const PairKernel &kernel, const std::size_t count, const Geometry &geometry)
    {
      for (std::size_t q = 0; q < count; ++q)
      {
        const Vec3V r = geometry(q).between;
        G.set_distance(q, dot(r, r));
      }
      G.evaluate(kernel.wave, count);

      const auto product = [](const Complex &a, const Complex &b)
                               HWY_ATTR { return splat(1 / (4 * pi)) * (splat(a) * splat(b)); };
      const ComplexV neither = product(kernel.first.value, kernel.second.value);
      if (kernel.first.derivative == 0. && kernel.second.derivative == 0.)
      {
        for (std::size_t q = 0; q < count; ++q)
          of_values[q] = neither * G.value[q];
        return;
      }
      const ComplexV first_only = product(kernel.first.derivative, kernel.second.value);
      const ComplexV second_only = product(kernel.first.value, kernel.second.derivative);
      const ComplexV both = product(kernel.first.derivative, kernel.second.derivative);
      const ComplexV both_k_squared = both * splat(kernel.wave.k_squared);
      const ComplexV k = splat(kernel.wave.k);
      const bool hypersingular = kernel.first.derivative != 0. && kernel.second.derivative != 0.;
      for (std::size_t q = 0; q < count; ++q)
      {
        const PairGeometry pair = geometry(q);
        const V first_height = dot(pair.between, pair.first_normal);
        const V second_height = dot(pair.between, pair.second_normal);
        ComplexV of_G = neither;
        ComplexV of_slope = first_height * first_only - second_height * second_only;
        if (kernel.by_parts)
        {
          of_G = mul_add(dot(pair.first_normal, pair.second_normal), both_k_squared, of_G);
          of_curls[q] = splat(-1) * (both * G.value[q]);
        }
        else if (hypersingular)
        {
          // The Helmholtz equation replaces the second radial derivative.
          const V cosines = first_height * second_height * (G.inverse[q] * G.inverse[q]);
          of_G = mul_add(cosines, both_k_squared, of_G);
          of_slope = mul_add(splat(3) * cosines - dot(pair.first_normal, pair.second_normal), both,
                             of_slope);
        }
        of_values[q] = mul_add(of_slope, G.slope(k, q), of_G) * G.value[q];
      }
    }

    /// What the weights of a set are multiplied by.
    HWY_INLINE const ComplexV &of_set(const unsigned int set, const std::size_t q) const
    {
      return set < maue::first_curl ? of_values[q] : of_curls[q];
    }

    Greens<pair_chunk> G;
    ComplexV of_values[pair_chunk];
    ComplexV of_curls[pair_chunk];
  };

  /// Vector q of some nodes: node q of a cell in each lane, or that of one cell in all lanes.
  template <bool cell_in_each_lane>
  struct NodeView
  {
    HWY_INLINE std::size_t size() const
    {
      return cell_in_each_lane ? nodes.size / group_size : nodes.size;
    }

    HWY_INLINE Vec3V of(const std::vector<PointGroup> &groups, const std::size_t q) const
    {
      if constexpr (cell_in_each_lane)
        return load(groups[q], lane);
      else
        return splat(groups[q / group_size].get(q % group_size));
    }

    HWY_INLINE V weight(const std::size_t q, const unsigned int index) const
    {
      if constexpr (cell_in_each_lane)
        return load(&nodes.weights[nodes.weight_index(q * group_size, index) + lane]);
      else
        return splat(nodes.weights[nodes.weight_index(q, index)]);
    }

    const Nodes &nodes;
    std::size_t lane;
    /// Between the entries of two shape functions.
    std::size_t stride;
  };

  template <unsigned int n_sets, bool lanes_are_outer>
  HWY_NOINLINE void all_pairs(const PairKernel &kernel,
                              const NodeView<lanes_are_outer> outer,
                              const NodeView<!lanes_are_outer> inner,
                              ValueGroup *values)
  {
    const unsigned int n_outer = outer.nodes.n_shapes / n_sets;
    const unsigned int n_inner = inner.nodes.n_shapes / n_sets;
    KernelValues K;
    for (std::size_t p = 0; p < outer.size(); ++p)
      for (std::size_t first = 0; first < inner.size(); first += pair_chunk)
      {
        const std::size_t count = std::min(pair_chunk, inner.size() - first);
        const Vec3V x = outer.of(outer.nodes.positions, p);
        const Vec3V normal = outer.of(outer.nodes.normals, p);
        K.evaluate(kernel, count, [&](const std::size_t q) HWY_ATTR {
          return PairGeometry{x - inner.of(inner.nodes.positions, first + q), normal,
                              inner.of(inner.nodes.normals, first + q)};
        });
        for (unsigned int b = 0; b < n_inner; ++b)
        {
          ComplexV sums[n_sets];
#pragma GCC unroll 4
          for (ComplexV &sum : sums)
            sum = complex_zero();
          for (std::size_t q = 0; q < count; ++q)
#pragma GCC unroll 4
            for (unsigned int set = 0; set < n_sets; ++set)
              sums[set] =
                  mul_add(inner.weight(first + q, set * n_inner + b), K.of_set(set, q), sums[set]);
          for (unsigned int a = 0; a < n_outer; ++a)
          {
            ValueGroup &to = values[a * outer.stride + b * inner.stride];
            ComplexV entry = p == 0 && first == 0 ? complex_zero() : load(to, outer.lane);
#pragma GCC unroll 4
            for (unsigned int set = 0; set < n_sets; ++set)
              entry = mul_add(outer.weight(p, set * n_outer + a), sums[set], entry);
            store(entry, to, outer.lane);
          }
        }
      }
  }

  void dispatch_all_pairs(const PairKernel &kernel,
                          const Nodes &lanes,
                          const Nodes &one,
                          const std::size_t stride,
                          ValueGroup *values)
  {
    for (std::size_t lane = 0; lane < group_size; lane += n_lanes)
    {
      const NodeView<true> many{lanes, lane, stride};
      const NodeView<false> single{one, lane, 1};
      if (kernel.by_parts)
        all_pairs<maue::first_normal, true>(kernel, many, single, values);
      else if (one.size > 1)
        all_pairs<1, true>(kernel, many, single, values);
      else
        all_pairs<1, false>(kernel.exchanged(), single, many, values);
    }
  }

  template <unsigned int n_sets>
  HWY_NOINLINE void matched_pairs(const PairKernel &kernel,
                                  const Nodes &first,
                                  const Nodes &second,
                                  const Vec3 &shift,
                                  ValueGroup *sums)
  {
    const unsigned int n_first = first.n_shapes / n_sets;
    const unsigned int n_second = second.n_shapes / n_sets;
    const Vec3V back = splat(-1 * shift);
    const std::size_t n_groups = n_groups_for(first.size);
    KernelValues K;
    ComplexV weighted[pair_chunk][n_sets];
    for (std::size_t begin = 0; begin < n_groups; begin += pair_chunk)
      for (std::size_t lane = 0; lane < group_size; lane += n_lanes)
      {
        const std::size_t count = std::min(pair_chunk, n_groups - begin);
        const NodeView<true> x{first, lane, n_second};
        const NodeView<true> y{second, lane, 1};
        K.evaluate(kernel, count, [&](const std::size_t q) HWY_ATTR {
          return PairGeometry{x.of(first.positions, begin + q) - y.of(second.positions, begin + q) -
                                  back,
                              x.of(first.normals, begin + q), y.of(second.normals, begin + q)};
        });
        for (unsigned int b = 0; b < n_second; ++b)
        {
          for (std::size_t q = 0; q < count; ++q)
#pragma GCC unroll 4
            for (unsigned int set = 0; set < n_sets; ++set)
              weighted[q][set] = y.weight(begin + q, set * n_second + b) * K.of_set(set, q);
          for (unsigned int a = 0; a < n_first; ++a)
          {
            ComplexV parts[n_sets];
#pragma GCC unroll 4
            for (ComplexV &part : parts)
              part = complex_zero();
            for (std::size_t q = 0; q < count; ++q)
#pragma GCC unroll 4
              for (unsigned int set = 0; set < n_sets; ++set)
                parts[set] =
                    mul_add(x.weight(begin + q, set * n_first + a), weighted[q][set], parts[set]);
            ValueGroup &to = sums[a * x.stride + b];
            ComplexV entry = load(to, lane);
#pragma GCC unroll 4
            for (const ComplexV &part : parts)
              entry = entry + part;
            store(entry, to, lane);
          }
        }
      }
  }

  void dispatch_matched_pairs(const PairKernel &kernel,
                              const Nodes &first,
                              const Nodes &second,
                              const Vec3 &shift,
                              ValueGroup *sums)
  {
    (kernel.by_parts ? matched_pairs<maue::first_normal> : matched_pairs<1>)(kernel, first, second,
                                                                             shift, sums);
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  HWY_EXPORT(dispatch_all_pairs);
  HWY_EXPORT(dispatch_matched_pairs);

  void sum_all_pairs(const PairKernel &kernel,
                     const Nodes &lanes,
                     const Nodes &one,
                     const std::size_t stride,
                     ValueGroup *values)
  {
    HWY_DYNAMIC_DISPATCH(dispatch_all_pairs)(kernel, lanes, one, stride, values);
  }

  void add_matched_pairs(const PairKernel &kernel,
                         const Nodes &first,
                         const Nodes &second,
                         const Vec3 &shift,
                         ValueGroup *sums)
  {
    HWY_DYNAMIC_DISPATCH(dispatch_matched_pairs)(kernel, first, second, shift, sums);
  }
} // namespace nearbem::internal
#endif
