// The field of the sources, with their reflections in the symmetry planes.
#pragma once

#include "acoustics/surface_field.h"

namespace nearbem::internal
{
  FieldValue incident_field(const Sources &sources,
                            const std::vector<Mirror> &mirrors,
                            const Complex &wavenumber,
                            const Vec3 &point);

  /// What a condition of this kind prescribes, if a field is to meet it.
  Complex datum_of(const FieldValue &field,
                   const Vec3 &normal,
                   const Boundary &boundary,
                   const BoundaryCondition &condition,
                   const Complex &wavenumber);
} // namespace nearbem::internal
