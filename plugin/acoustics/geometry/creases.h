// The edges at which the boundary bends or its condition changes.
#pragma once

#include "acoustics/geometry/boundary.h"

namespace nearbem::internal
{
  struct Crease : CellEdge
  {
    /// The angle between the normals: positive on a ridge of the solid, and negative in a valley. A
    /// sheet has a ridge on one side.
    double turn;
    /// Also where a sheet ends, or meets other cells.
    bool changes_condition;
  };

  /// A cell that ends on a plane meets its own image there.
  std::vector<Crease> creases_of(const Boundary &boundary);

  /// The volume that blunt creases between flat cells cut off, if those stand for a curved wall.
  double faceted_volume(const Boundary &boundary);
} // namespace nearbem::internal
