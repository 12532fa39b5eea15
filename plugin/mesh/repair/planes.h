// Surfaces that end on symmetry planes.
#pragma once

#include <nearbem/symmetry_plane.h>

#include "mesh/triangle_mesh.h"

namespace nearbem::internal
{
  using SymmetryPlanes = std::vector<SymmetryPlane>;

  /// Puts vertices that are nearly on a plane exactly on it, and drops the cells that lie in one.
  /// Refuses a mesh on both sides of a plane.
  void fit_to_planes(TriangleMesh &mesh, const SymmetryPlanes &planes);

  /// Whether only one cell has this edge, and no mirror image supplies the other.
  bool is_open(const MeshEdge &edge, const TriangleMesh &mesh, const SymmetryPlanes &planes);

  inline double height_above(const SymmetryPlane &plane, const Vec3 &p)
  {
    return components(p)[plane.axis] - plane.position;
  }
} // namespace nearbem::internal
