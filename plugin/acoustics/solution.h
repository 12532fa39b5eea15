// What an AcousticSolution holds.
#pragma once

#include "acoustics/model.h"

namespace nearbem::internal
{
  using Barycentric = std::array<double, 3>;

  inline constexpr Barycentric centroid{{1. / 3, 1. / 3, 1. / 3}};

  struct Solution
  {
    Solution(std::shared_ptr<const Model> shared_model,
             const Complex &wavenumber,
             Sources sources,
             const Traces &traces,
             unsigned int iterations);

    Complex pressure(const std::size_t cell, const Barycentric &at) const
    {
      return interpolate(&pressures[3 * cell], at);
    }

    Complex flux(const std::size_t cell, const Barycentric &at) const
    {
      return model->is_galerkin() ? interpolate(&fluxes[3 * cell], at) : fluxes[cell];
    }

    static Complex interpolate(const Complex *values, const Barycentric &at)
    {
      return at[0] * values[0] + at[1] * values[1] + at[2] * values[2];
    }

    std::shared_ptr<const Model> model;
    Complex wavenumber;
    Sources sources;
    /// At each corner of each cell. Collocation's constants keep their means and are given a slope
    /// from their neighbours, without which the field just above a cell would be off by half the
    /// pressure's change across it.
    std::vector<Complex> pressures;
    /// For each shape function of each cell.
    std::vector<Complex> fluxes;
    unsigned int iterations;
  };

  /// i omega rho: the gradient of the pressure over the velocity.
  inline Complex gradient_per_velocity(const Model &model, const Complex &wavenumber)
  {
    return {0, wavenumber.real() * model.boundary.problem.sound_speed *
                   model.boundary.problem.density};
  }
} // namespace nearbem::internal
