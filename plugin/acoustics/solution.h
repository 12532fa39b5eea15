// What an AcousticSolution holds.
#pragma once

#include "acoustics/geometry/fluid_regions.h"
#include "acoustics/surface_field.h"
#include "base/memo.h"

namespace nearbem::internal
{
  /// A quantity that cancels to less than this part of its terms counts as that large.
  inline constexpr double floor_of_pressures = 1e-3;
  inline constexpr double floor_of_far_field = 1e-6;

  /// The part of the field in one region that has one parity.
  struct RegionSolution
  {
    std::shared_ptr<const Boundary> boundary;
    std::shared_ptr<const Setup> setup;
    Complex wavenumber;
    Sources sources;
    unsigned int region = 0;
    /// Null if nothing sounds in the region.
    std::shared_ptr<const SurfaceField> field{};
    unsigned int iterations = 0;
    std::size_t n_unknowns = 0;
    double estimated_error = NAN;
    /// Relative, of the power that the surface gives. NaN if it is not known.
    double power_error = NAN;
    std::vector<std::string> warnings{};
    /// The norm of the pressures at the listeners, and the absolute error in it. Where parities
    /// cancel there, a limit on the former makes the solver work to a smaller error.
    double listeners_size = 0;
    double listeners_error = 0;
    double most_listeners_size = HUGE_VAL;
  };

  /// Integrals over a part of the surface. On a sheet, p is the jump.
  struct SurfaceSums
  {
    void add(const SurfaceSums &other)
    {
      area += other.area;
      pressure += other.pressure;
      velocity += other.velocity;
      driven += other.driven;
      absorbed += other.absorbed;
      squared_velocity += other.squared_velocity;
      sets_pressure = sets_pressure || other.sets_pressure;
    }

    double net_power() const { return driven.real() - absorbed; }

    double area = 0;
    Complex pressure;
    Complex velocity;
    /// Of conj(p) v / 2 on the cells with a velocity or a pressure. Its imaginary part is the
    /// reactive power.
    Complex driven;
    /// By the cells with an impedance.
    double absorbed = 0;
    /// Of |v|^2 on the cells with a velocity.
    double squared_velocity = 0;
    bool sets_pressure = false;
  };

  struct Solution
  {
    std::shared_ptr<const FluidRegions> regions;
    /// The even part of each region, and then the others that sound.
    std::vector<RegionSolution> parts;
    /// Those of each region, as the user gave them.
    std::vector<Sources> sources;
    std::vector<std::string> warnings;
    /// The surface's power, but for what is taken from the far field.
    double direct_power = 0;
    /// Computed when they are first asked for.
    mutable Memo<double> radiated_power;
    mutable Memo<std::shared_ptr<const std::map<dealii::types::material_id, SurfaceSums>>>
        surface_sums;
  };
} // namespace nearbem::internal
