// The field of a solution at points.
#pragma once

#include "acoustics/solution.h"

namespace nearbem::internal
{
  bool is_on_a_monopole(const Sources &sources, const Surface &surface, const Vec3 &point);

  /// `value` is the total field.
  AcousticSolution::Sample sample_of(const Solution &solution,
                                     const Vec3 &point,
                                     AcousticSolution::Location location,
                                     const FieldValue &value);
} // namespace nearbem::internal
