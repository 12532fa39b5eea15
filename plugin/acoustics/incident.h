// The field of the sources, with their reflections in the planes.
#pragma once

#include "acoustics/surface_field.h"

namespace nearbem::internal
{
  /// A monopole adds nothing at its own position.
  FieldValue incident_field(const Sources &sources,
                            const Boundary &boundary,
                            const Complex &wavenumber,
                            const Vec3 &point,
                            Room room = Room::outer);

  /// The same for the sources as the user gave them, at any point of the whole body's fluid.
  FieldValue whole_incident_field(const Sources &sources,
                                  const Boundary &boundary,
                                  const Complex &wavenumber,
                                  const Vec3 &point);

  /// The sources on the mesh's side that give, with their images, the part of the field that has
  /// the boundary's parity. Those that cancel are left out.
  Sources
  part_for_parity(const Sources &sources, const Boundary &boundary, const Complex &wavenumber);

  /// What a condition of this kind prescribes, if a field is to meet it.
  Complex datum_of(const FieldValue &field,
                   const Vec3 &normal,
                   const Boundary &boundary,
                   const BoundaryCondition &condition,
                   const Complex &wavenumber);
} // namespace nearbem::internal
