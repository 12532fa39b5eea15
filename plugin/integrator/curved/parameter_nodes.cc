#include "integrator/curved/parameter_nodes.h"

namespace nearbem::internal
{
  void ParameterNodes::add_line(const Vec3 &from, const Vec3 &step, const LineRule &rule)
  {
    const std::size_t n = rule.points.size();
    if (groups.size() < n_groups_for(size + n))
      groups.resize(n_groups_for(size + n));
    // Copies tell the compiler that the stores change none of these.
    const Vec3 a = from;
    const Vec3 b = step;
    const double *const points = rule.points.data();
    const double *const weights = rule.weights.data();
    PointGroup *const to = groups.data();
    for (std::size_t q = 0, at = size; q < n; ++q, ++at)
    {
      const Vec3 node = a + points[q] * b;
      to[at / group_size].set(at % group_size, {node.x, node.y, node.z * weights[q]});
    }
    size += n;
  }

  void ParameterNodes::add_gauss(const Region &region, const LineRule &rule)
  {
    const Vec2 a = region.corners[1] - region.corners[0];
    const Vec2 b = region.corners[region.size - 1] - region.corners[0];
    for (std::size_t j = 0; j < rule.points.size(); ++j)
    {
      const double length = region.size == 3 ? 1 - rule.points[j] : 1;
      const Vec2 from = region.corners[0] + rule.points[j] * b;
      add_line({from.x, from.y, cross(a, b) * length * rule.weights[j]},
               {length * a.x, length * a.y, 0}, rule);
    }
  }

  const ParameterNodes &GaussSquares::operator()(const unsigned int n_corners,
                                                 const unsigned int points_a_side)
  {
    ParameterNodes &rule = rules[n_corners - 3][points_a_side];
    if (rule.size == 0)
      rule.add_gauss(Region::whole(n_corners), lines[points_a_side]);
    return rule;
  }
} // namespace nearbem::internal
