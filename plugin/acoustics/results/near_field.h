// The field of a region's solution in its fluid.
#pragma once

#include "acoustics/solution.h"

namespace nearbem::internal
{
  bool is_on_a_monopole(const RegionSolution &solution, const Vec3 &point);

  /// Collective. The total field. Its gradient means nothing unless it is asked for.
  std::vector<FieldValue> field_in_fluid(const RegionSolution &solution,
                                         const std::vector<Vec3> &points,
                                         bool with_gradient,
                                         const Progress &progress);
} // namespace nearbem::internal
