// Triangles that fill a part of the plane.
#pragma once

#include "base/vec.h"

#include <set>
#include <vector>

namespace nearbem::internal
{
  /// From one point to another, by index.
  using DirectedEdges = std::set<std::pair<unsigned int, unsigned int>>;

  /// The constrained Delaunay triangles, anticlockwise, of what is to the left of the outline. That
  /// may have holes and several parts. Empty if it crosses itself. The time is quadratic.
  std::vector<std::array<unsigned int, 3>> triangulate(const std::vector<Vec2> &points,
                                                       DirectedEdges outline);
} // namespace nearbem::internal
