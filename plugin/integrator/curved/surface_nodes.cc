#include "integrator/curved/surface_nodes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "integrator/curved/surface_nodes.cc"
#include <hwy/foreach_target.h>

#include "base/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  void map_groups(const ParameterNodes &parameters,
                  const SquarePolynomial &surface,
                  const bool reversed,
                  const SquarePolynomial &shapes,
                  const Vec2 &shape_origin,
                  Nodes &nodes)
  {
    for (std::size_t node = 0; node < parameters.size; node += n_lanes)
    {
      const std::size_t group = node / group_size;
      const std::size_t lane = node % group_size;
      const Vec3V p = load(parameters.groups[group], lane);

      Vec3V position = splat(Vec3());
      Vec3V along_u = position;
      Vec3V along_v = position;
      for (unsigned int j = surface.degree + 1; j-- > 0;)
      {
        Vec3V slope = splat(surface.vector(surface.degree, j));
        Vec3V row = mul_add(p.x, slope, splat(surface.vector(surface.degree - 1, j)));
        for (unsigned int i = surface.degree - 1; i-- > 0;)
        {
          slope = mul_add(p.x, slope, row);
          row = mul_add(p.x, row, splat(surface.vector(i, j)));
        }
        along_u = mul_add(p.y, along_u, slope);
        along_v = mul_add(p.y, along_v, position);
        position = mul_add(p.y, position, row);
      }
      const Vec3V normal = cross(along_u, along_v);
      const V jacobian_squared = dot(normal, normal);
      const V inverse = inverse_sqrt(jacobian_squared);
      store(position, nodes.positions[group], lane);
      store((reversed ? hn::Neg(inverse) : inverse) * normal, nodes.normals[group], lane);

      const V u = p.x + splat(shape_origin.x);
      const V v = p.y + splat(shape_origin.y);
      for (unsigned int shape = 0; shape < shapes.n_values; ++shape)
      {
        V value = zero();
        for (unsigned int j = shapes.degree + 1; j-- > 0;)
        {
          V row = splat(shapes.coefficient(shapes.degree, j, shape));
          for (unsigned int i = shapes.degree; i-- > 0;)
            row = hn::MulAdd(row, u, splat(shapes.coefficient(i, j, shape)));
          value = hn::MulAdd(value, v, row);
        }
        store(value * (p.z * jacobian_squared * inverse), &nodes.weight(node, shape));
        if (nodes.n_shapes > shapes.n_values)
          store(value * p.z, &nodes.weight(node, shapes.n_values + shape));
      }
    }
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  HWY_EXPORT(map_groups);

  void map_nodes(const ParameterNodes &parameters,
                 const SquarePolynomial &surface,
                 const bool reversed,
                 const SquarePolynomial &shapes,
                 const Vec2 &shape_origin,
                 Nodes &nodes)
  {
    nodes.clear(nodes.n_shapes);
    nodes.append(parameters.size);
    HWY_DYNAMIC_DISPATCH(map_groups)(parameters, surface, reversed, shapes, shape_origin, nodes);
    nodes.pad();
  }
} // namespace nearbem::internal
#endif
