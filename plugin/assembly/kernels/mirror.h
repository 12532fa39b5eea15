// Reflections in symmetry planes.
#pragma once

#include "integrator/curved/surface_cell.h"
#include "integrator/flat/pair_sums.h"

namespace nearbem::internal
{
  /// A reflection in the plane on which one coordinate is constant, or several in turn.
  struct Mirror
  {
    Vec3 direction(const Vec3 &v) const { return {flip.x * v.x, flip.y * v.y, flip.z * v.z}; }
    Vec3 point(const Vec3 &p) const { return direction(p) + shift; }
    bool is_identity() const { return flip.x > 0 && flip.y > 0 && flip.z > 0; }
    bool reverses() const { return flip.x * flip.y * flip.z < 0; }

    Element operator()(const Element &element) const;
    /// For flat cells.
    SurfaceCell operator()(const SurfaceCell &cell) const;

    /// 1 or -1 for each axis.
    Vec3 flip{1, 1, 1};
    Vec3 shift;
    /// The factor on the image's contribution.
    double sign = 1;
  };
} // namespace nearbem::internal
