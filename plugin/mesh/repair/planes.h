// Surfaces that end on symmetry planes.
#pragma once

#include <nearbem/mesh_options.h>

#include "mesh/triangle_mesh.h"

namespace nearbem::internal
{
  using SymmetryPlanes = std::vector<SymmetryPlane>;

  /// The planes, and then the baffle.
  SymmetryPlanes planes_to_end_on(const MeshOptions &options);

  /// Puts vertices that are nearly on a plane or the baffle exactly on it, and drops the cells that
  /// lie in a plane. Refuses a mesh on both sides of a plane.
  void fit_to_planes(TriangleMesh &mesh, const MeshOptions &options);

  /// Whether only one cell has this edge, and no mirror image supplies the other.
  bool is_open(const MeshEdge &edge, const TriangleMesh &mesh, const SymmetryPlanes &planes);

  inline double height_above(const SymmetryPlane &plane, const Vec3 &p)
  {
    return components(p)[plane.axis] - plane.position;
  }
} // namespace nearbem::internal
