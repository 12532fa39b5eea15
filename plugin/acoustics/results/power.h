// The power of a solution.
#pragma once

#include "acoustics/solution.h"

namespace nearbem::internal
{
  /// Collective. That of the far field, or NaN where there is none.
  double radiated_power_of(const RegionSolution &solution);

  /// Where the fluid has no losses and no source sounds in it, all that the surface gives goes to
  /// the far field, or is nothing if the fluid is enclosed. The far field is a sum of squares,
  /// whereas on a small body the integral over the surface is a small difference.
  bool power_follows_from_balance(const RegionSolution &solution);

  /// The integral of conj(p) v / 2 over the surface.
  struct SurfacePower
  {
    explicit SurfacePower(const RegionSolution &solution);

    double net() const { return driven.real() - absorbed; }

    /// Of the cells with a velocity or a pressure. Its imaginary part is the reactive power.
    Complex driven;
    /// By the cells with an impedance.
    double absorbed = 0;
  };

  /// Sets the solution's direct power, and warns if that is NaN.
  void find_direct_power(Solution &solution);
} // namespace nearbem::internal
