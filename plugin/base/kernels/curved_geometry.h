// What a CurvedSurface holds.
#pragma once

#include <nearbem/curved_surface.h>

#include "base/vec.h"

#include <vector>

namespace nearbem::internal
{
  /// The Lagrange polynomial of node (i, j) of such a cell as the next, at a point of the reference
  /// cell.
  double lattice_weight(
      unsigned int n_corners, unsigned int order, unsigned int i, unsigned int j, const Vec2 &at);

  /// A triangle or a quadrilateral that interpolates equally spaced nodes.
  struct CurvedCell
  {
    /// Node (i, j) is at (i, j) / order on the reference cell.
    Vec3 &node(const unsigned int i, const unsigned int j) { return nodes[j * (order + 1) + i]; }

    /// From the first node, at a point of the reference cell.
    Vec3 offset(const Vec2 &at) const;

    /// Turns the normal round.
    void reverse();

    unsigned int n_corners = 0;
    unsigned int order = 0;
    /// A whole square of them, of which a triangle uses half.
    std::vector<Vec3> nodes;
    /// Whether the middle node follows from the eight round it, and is no vertex of the mesh.
    bool lacks_middle = false;
  };

  struct CurvedGeometry
  {
    static constexpr unsigned int flat = -1;

    static CurvedSurface wrap(CurvedGeometry geometry);

    /// Null if the surface is empty.
    static const std::shared_ptr<const CurvedGeometry> &of(const CurvedSurface &surface)
    {
      return surface.geometry;
    }

    /// With their normals out of the solid.
    std::vector<CurvedCell> cells;
    /// For each triangle of the triangulation, the cell that it is a part of, or `flat`.
    std::vector<unsigned int> cell_of_triangle;
    /// If this is not zero, the surface is a sphere instead.
    double sphere_radius = 0;
  };
} // namespace nearbem::internal
