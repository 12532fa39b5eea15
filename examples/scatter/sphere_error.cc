#include "scatter/sphere_error.h"

#include "common/sphere_series.h"

namespace examples
{
  namespace
  {
    SphereSeries::Point plain(const dealii::Tensor<1, 3> &p) { return {{p[0], p[1], p[2]}}; }

    struct RelativeError
    {
      void add(const Complex &computed, const Complex &exact)
      {
        error += std::norm(computed - exact);
        size += std::norm(exact);
      }

      double value() const { return std::sqrt(error / size); }

      double error = 0;
      double size = 0;
    };

    /// On a spiral that covers the directions evenly.
    double far_field_error(const nearbem::AcousticSolution &solution,
                           const SphereSeries &series,
                           const Complex &amplitude)
    {
      constexpr int n = 400;
      std::vector<dealii::Tensor<1, 3>> directions;
      for (int i = 0; i < n; ++i)
      {
        const double z = (2 * i + 1.) / n - 1;
        const double angle = i * M_PI * (3 - std::sqrt(5.));
        directions.push_back(dealii::Point<3>(std::sqrt(1 - z * z) * std::cos(angle),
                                              std::sqrt(1 - z * z) * std::sin(angle), z));
      }
      const std::vector<Complex> computed = solution.far_field(directions);
      RelativeError error;
      for (int i = 0; i < n; ++i)
        error.add(computed[i], amplitude * series.far_field(plain(directions[i])));
      return error.value();
    }
  } // namespace

  std::optional<SphereError> sphere_error(const Case &run,
                                          const Tone &tone,
                                          const nearbem::Sources &sources,
                                          const nearbem::AcousticSolution &solution,
                                          const Results &results)
  {
    using Kind = nearbem::BoundaryCondition::Kind;
    const bool is_wave = sources.monopoles.empty();
    if (!run.mesh_file.empty() || run.problem.interior || !run.problem.planes.empty() ||
        run.problem.baffle || !run.problem.default_condition.spectrum.empty() || run.is_driven() ||
        sources.plane_waves.size() + sources.monopoles.size() != 1 ||
        (!is_wave && sources.monopoles[0].position.norm() < 1.05 * run.scale))
      return {};

    const nearbem::BoundaryCondition &wall = run.problem.default_condition;
    const Complex flux_per_velocity(0, tone.wavenumber.real() * run.problem.sound_speed *
                                           run.problem.density);
    const Complex admittance = wall.kind == Kind::impedance ? 1. / wall.value : wall.value;
    const bool soft = wall.kind == Kind::soft;
    const SphereSeries series = SphereSeries::with_wall(
        tone.wavenumber, run.scale,
        {plain(is_wave ? sources.plane_waves[0].direction : sources.monopoles[0].position),
         !is_wave},
        soft ? 0. : 1., soft ? 1. : -flux_per_velocity * admittance);
    const Complex amplitude =
        is_wave ? sources.plane_waves[0].amplitude : sources.monopoles[0].amplitude;

    RelativeError on_surface;
    for (const auto &sample : results.surface)
      on_surface.add(soft ? flux_per_velocity * sample.normal_velocity : sample.pressure,
                     amplitude * series.on_surface(plain(sample.point))[soft ? 1 : 0]);
    if (!results.is_adaptive || !is_wave)
      return {{on_surface.value(), soft ? "surface velocity" : "surface pressure"}};
    const double far = far_field_error(solution, series, amplitude);
    if (soft || !(far < on_surface.value()))
      return {{far, "far field"}};
    return {{on_surface.value(), "surface pressure"}};
  }
} // namespace examples
