// The power of a solution.
#pragma once

#include "acoustics/solution.h"

namespace nearbem::internal
{
  /// Collective. That of the far field, or NaN where there is none. It is for the mesh's side of
  /// each plane.
  double radiated_power_of(const RegionSolution &solution);

  /// Where the fluid has no losses and no source sounds in it, all that the surface gives goes to
  /// the far field, or is nothing if the fluid is enclosed. The far field is a sum of squares,
  /// whereas on a small body the integral over the surface is a small difference.
  bool power_follows_from_balance(const RegionSolution &solution);

  /// By material id, on the mesh without its images.
  std::map<dealii::types::material_id, SurfaceSums> surface_sums_of(const RegionSolution &solution);

  /// The same for all of them.
  SurfaceSums total_of(const std::map<dealii::types::material_id, SurfaceSums> &by_material);

  /// Sets the solution's direct power, and warns if that is NaN.
  void find_direct_power(Solution &solution);
} // namespace nearbem::internal
