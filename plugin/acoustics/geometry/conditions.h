// What a boundary condition means, apart from where it holds.
#pragma once

#include <nearbem/acoustic_problem.h>

#include "base/vec.h"

namespace nearbem::internal
{
  inline bool prescribes_pressure(const BoundaryCondition &condition)
  {
    return condition.kind == BoundaryCondition::soft ||
           condition.kind == BoundaryCondition::pressure;
  }

  inline bool is_passive(const BoundaryCondition &condition)
  {
    return condition.kind != BoundaryCondition::pressure &&
           condition.kind != BoundaryCondition::velocity;
  }

  /// Two that have samples are equal only if they are one.
  inline bool operator==(const BoundaryCondition &a, const BoundaryCondition &b)
  {
    return &a == &b || (a.kind == b.kind && (a.kind <= BoundaryCondition::soft ||
                                             (a.value == b.value && a.spectrum == b.spectrum &&
                                              a.translation == b.translation && a.samples.empty() &&
                                              b.samples.empty())));
  }

  /// Throws ExcBadInput.
  void check_condition(const BoundaryCondition &condition);

  /// What its spectrum has at a frequency in Hz. Throws ExcBadInput beyond its ends.
  Complex spectral_factor(const BoundaryCondition &condition, double frequency);
} // namespace nearbem::internal
