// What an AcousticSolution holds.
#pragma once

#include "acoustics/geometry/fluid_regions.h"
#include "acoustics/surface_field.h"
#include "base/memo.h"

namespace nearbem::internal
{
  struct RegionSolution
  {
    std::shared_ptr<const Boundary> boundary;
    std::shared_ptr<const Setup> setup;
    Complex wavenumber;
    Sources sources;
    /// Null if nothing sounds in the region.
    std::shared_ptr<const SurfaceField> field{};
    unsigned int iterations = 0;
    std::size_t n_unknowns = 0;
    double estimated_error = NAN;
    /// Relative, of the power that the surface gives. NaN if it is not known.
    double power_error = NAN;
    std::vector<std::string> warnings{};
  };

  struct Solution
  {
    std::shared_ptr<const FluidRegions> regions;
    /// One for each region.
    std::vector<RegionSolution> parts;
    std::vector<std::string> warnings;
    /// The surface's power, but for what is taken from the far field.
    double direct_power = 0;
    /// Computed when it is first asked for.
    mutable Memo<double> radiated_power;
  };
} // namespace nearbem::internal
