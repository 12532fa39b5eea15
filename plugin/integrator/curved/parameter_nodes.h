// Quadrature nodes in the parameters of a cell.
#pragma once

#include "base/groups.h"
#include "integrator/curved/region.h"
#include "integrator/line_rules.h"

namespace nearbem::internal
{
  /// x and y are u and v, and z is the weight.
  struct ParameterNodes
  {
    void add(const Vec2 &p, const double weight)
    {
      if (size == groups.size() * group_size)
        groups.emplace_back();
      groups[size / group_size].set(size % group_size, {p.x, p.y, weight});
      ++size;
    }

    /// The rule on the segment from `from` to `from + step`. Their z is a factor on its weights,
    /// which is linear along the segment.
    void add_line(const Vec3 &from, const Vec3 &step, const LineRule &rule);

    /// The rule in both directions, collapsed on a triangle.
    void add_gauss(const Region &region, const LineRule &rule);

    Vec3 operator[](const std::size_t q) const
    {
      return groups[q / group_size].get(q % group_size);
    }

    std::size_t size = 0;
    std::vector<PointGroup> groups;
  };

  /// Tensor Gauss rules on the whole reference cells, made when first asked for.
  class GaussSquares
  {
  public:
    explicit GaussSquares(const LineRules &lines)
      : lines(lines)
    {}

    const ParameterNodes &operator()(unsigned int n_corners, unsigned int points_a_side);

  private:
    const LineRules &lines;
    std::array<std::array<ParameterNodes, RegionEstimate::max_order + 1>, 2> rules;
  };
} // namespace nearbem::internal
