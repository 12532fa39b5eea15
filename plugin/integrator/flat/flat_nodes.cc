#include "integrator/flat/flat_nodes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integrator/flat/flat_nodes.cc"
#include <hwy/foreach_target.h>

#include "base/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  /// Writes whole groups, from node `first`.
  void place_nodes(const FlatCell &cell,
                   const FlatShapes &shapes,
                   const std::vector<PointGroup> &rule,
                   const std::size_t size,
                   const Triangle &triangle,
                   const Vec2 &base,
                   const std::size_t first,
                   Nodes &nodes)
  {
    const Vec2 a = triangle[1] - triangle[0];
    const Vec2 b = triangle[2] - triangle[0];
    const V jacobian = splat(cross(a, b) * cell.size * cell.size);
    for (std::size_t q = 0; q < size; q += n_lanes)
    {
      const std::size_t lane = q % group_size;
      const Vec3V node = load(rule[q / group_size], lane);
      V x = hn::MulAdd(node.x, splat(a.x), hn::MulAdd(node.y, splat(b.x), splat(triangle[0].x)));
      V y = hn::MulAdd(node.x, splat(a.y), hn::MulAdd(node.y, splat(b.y), splat(triangle[0].y)));
      store(mul_add(x, splat(cell.size * cell.x_axis), y * splat(cell.size * cell.y_axis)),
            nodes.positions[(first + q) / group_size], lane);
      store(splat(cell.normal), nodes.normals[(first + q) / group_size], lane);
      x = x + splat(base.x);
      y = y + splat(base.y);
      for (unsigned int j = 0; j < shapes.size; ++j)
      {
        const Quadratic &f = shapes.functions[j];
        const V value = splat(f[0]) + x * (splat(f[1]) + splat(f[3]) * x + splat(f[4]) * y) +
                        y * (splat(f[2]) + splat(f[5]) * y);
        store(jacobian * node.z * value, &nodes.weight(first + q, j));
      }
    }
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  HWY_EXPORT(place_nodes);

  void append_nodes(const FlatCell &cell,
                    const FlatShapes &shapes,
                    const std::vector<PointGroup> &rule,
                    const std::size_t size,
                    const Triangle &triangle,
                    const Vec2 &base,
                    Nodes &nodes)
  {
    const std::size_t end = nodes.size;
    const std::size_t first = n_groups_for(end) * group_size;
    nodes.append(first - end + size);
    HWY_DYNAMIC_DISPATCH(place_nodes)(cell, shapes, rule, size, triangle, base, first, nodes);

    // The last nodes fill the rest of the group before.
    for (std::size_t n = 0; n < std::min(first - end, size); ++n)
      nodes.copy(nodes.size - 1 - n, end + n);
    nodes.size = end + size;
  }
} // namespace nearbem::internal
#endif
