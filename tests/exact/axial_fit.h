// Scattering by bodies of revolution, as a sum of monopoles on the z axis inside them. Such a sum
// solves the Helmholtz equation and radiates, so its only error is the one on the wall.
#pragma once

#include "exact_field.h"
#include "support/wide.h"

#include <optional>

namespace testing
{
  /// A point of a body's outline in the half plane y = 0, x >= 0.
  struct OutlinePoint
  {
    Wide position;
    Wide normal;
    /// The length over which a static field varies here. It makes fluxes comparable to pressures.
    Real scale = 1;
  };

  struct AxialBody
  {
    /// From one pole at 0 to the other at 1. Equal steps should resolve the field equally well.
    std::function<OutlinePoint(Real)> outline;

    /// The z coordinates of the monopoles. One at s + it is singular on the disc of radius |t| in
    /// the plane z = s, which must be inside the body.
    std::vector<WideComplex> sources;
  };

  /// The incident field is a unit monopole on the axis at `monopole_z`, or else a unit plane wave
  /// along +z. Throws std::runtime_error if the wall's condition is off by more than 1e-9 of the
  /// incident field between the fitted points.
  ExactField fit_axial_sources(Complex k,
                               const std::vector<AxialBody> &bodies,
                               const ExactWall &wall,
                               std::optional<double> monopole_z = {});
} // namespace testing
