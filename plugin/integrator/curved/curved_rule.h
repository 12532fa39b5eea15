// Quadrature rules on a curved cell, adapted to a point.
#pragma once

#include "base/groups.h"
#include "integrator/curved/region.h"
#include "integrator/curved/surface_cell.h"
#include "integrator/line_rules.h"

#include <functional>

namespace nearbem::internal
{
  /// Nodes in the parameters: x and y are u and v, and z is the weight.
  struct ParameterNodes
  {
    void add(const Vec2 &p, const double weight)
    {
      if (size == groups.size() * group_size)
        groups.emplace_back();
      groups[size / group_size].set(size % group_size, {p.x, p.y, weight});
      ++size;
    }

    /// The rule in both directions, collapsed on a triangle.
    void add_gauss(const Region &region, const LineRule &rule);

    std::size_t size = 0;
    std::vector<PointGroup> groups;
  };

  /// Halves the cell until each region either takes a Gauss rule or is nearly flat and shorter
  /// than a wave. Such a region takes polar coordinates about its nearest point, with the sinh
  /// substitution in both the radius and the angle.
  class CurvedRule
  {
  public:
    explicit CurvedRule(const LineRules &lines)
      : lines(lines)
    {}

    /// Finds the nearest point of the cell, and expands the surface about it. Differences of
    /// positions near it then keep their relative precision.
    void locate(const SurfaceCell &cell, const Vec3 &offset);

    /// Makes the nodes, as offsets from `nearest`, and calls `consume` on a few at a time. The
    /// gradient of the double layer cancels to distance / size; the tolerance is tightened to
    /// match, but not below `noise`.
    void generate(const Integrand &integrand,
                  double noise,
                  const std::function<void(const ParameterNodes &)> &consume);

    Vec2 nearest;
    /// Zero if the point is on the cell.
    double distance = 0;
    /// The surface point minus the field point, as a function of the offset from `nearest`.
    SquarePolynomial surface;

  private:
    void add_region(const Region &region, unsigned int depth);
    void add_polar(const Region &region, unsigned int smooth_order);

    const LineRules &lines;
    const SurfaceCell *cell = nullptr;
    Integrand target{};
    const std::function<void(const ParameterNodes &)> *consumer = nullptr;
    ParameterNodes nodes;
    SquarePolynomial recentred;
    std::vector<Vec2> radial;
    std::vector<Vec2> angular;
  };
} // namespace nearbem::internal
