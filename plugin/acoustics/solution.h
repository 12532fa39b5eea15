// What an AcousticSolution holds.
#pragma once

#include "acoustics/model.h"

namespace nearbem::internal
{
  using Barycentric = std::array<double, 3>;

  inline constexpr Barycentric centroid{{1. / 3, 1. / 3, 1. / 3}};

  struct Solution
  {
    Complex pressure(const std::size_t cell, const Barycentric &at) const
    {
      return interpolate(
          at, [&](const unsigned int shape) { return traces.pressure[model->node(cell, shape)]; });
    }

    Complex flux(const std::size_t cell, const Barycentric &at) const
    {
      return interpolate(at, [&](const unsigned int shape) {
        return traces.flux[cell * model->n_shapes + shape];
      });
    }

    template <typename Value>
    Complex interpolate(const Barycentric &at, const Value &value) const
    {
      return model->is_galerkin() ? at[0] * value(0) + at[1] * value(1) + at[2] * value(2)
                                  : value(0);
    }

    std::shared_ptr<const Model> model;
    Complex wavenumber;
    Sources sources;
    Traces traces;
    unsigned int iterations = 0;
  };

  /// i omega rho: the gradient of the pressure over the velocity.
  inline Complex gradient_per_velocity(const Model &model, const Complex &wavenumber)
  {
    return {0, wavenumber.real() * model.boundary.problem.sound_speed *
                   model.boundary.problem.density};
  }
} // namespace nearbem::internal
