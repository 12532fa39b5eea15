// A check of a discretisation with a field that is known on any body.
#pragma once

#include "acoustics/region_solver.h"

namespace nearbem::internal
{
  /// Collective. Of points behind a sample of a region's cells, the one outside it that is farthest
  /// from its boundary.
  AcousticSolver::Verification place_monopole(const FluidRegions &regions, unsigned int region);

  /// Collective. The error of a solve for the field of that monopole.
  double verify_with_monopole(const Boundary &boundary,
                              RegionSolver &solver,
                              const Complex &wavenumber,
                              const AcousticSolver::Verification &place,
                              double memory);
} // namespace nearbem::internal
