// The product of two cells, as cones over the pairs of points that coincide. This is the
// idea of Sauter and Schwab's rules; docs/method.md gives the cones.
#pragma once

#include "integrator/curved/surface_cell.h"

namespace nearbem::internal
{
  /// A multilinear image of the unit cube in four dimensions. The first coordinate, xi, is 0 where
  /// the two points coincide, and their distance grows in proportion to it. For cells that are
  /// apart it is a coordinate like the others, and `power` is 0.
  struct Cone
  {
    struct Vertex
    {
      /// The parameters of the two cells.
      Vec2 x, y;
      /// Their product, times xi^power, is the Jacobian. They do not depend on the last coordinate.
      Vec2 factors;
    };

    std::array<Cone, 2> halves(unsigned int direction) const;

    /// Bit d of the index is coordinate d.
    std::array<Vertex, 16> vertices;
    unsigned int power;
  };

  inline Cone::Vertex between(const Cone::Vertex &a, const Cone::Vertex &b, const double t)
  {
    return {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y), a.factors + t * (b.factors - a.factors)};
  }

  /// Replaces `cones`. There are none unless the cells are one, or have in common a whole edge, one
  /// corner or none, to within `gap` or their rounding. The cells must have their maps.
  void find_cones(const SurfaceCell &x, const SurfaceCell &y, double gap, std::vector<Cone> &cones);
} // namespace nearbem::internal
