// Short ways to set up and judge acoustic problems.
#pragma once

#include <nearbem/acoustic_solver.h>

#include "common/sphere_series.h"
#include "meshes.h"

namespace testing
{
  using Solver = nearbem::AcousticSolver;
  using Formulation = Solver::Formulation;
  using Wall = nearbem::BoundaryCondition;
  using examples::SphereSeries;

  inline constexpr std::array formulations{Formulation::collocation, Formulation::galerkin};
  inline const double air_impedance =
      nearbem::AcousticProblem().density * nearbem::AcousticProblem().sound_speed;
  inline const nearbem::Sources wave_along_z{{{Point(0, 0, 1)}}, {}};

  inline Solver::AdditionalData settings_for(const Formulation formulation,
                                             const double tolerance = 1e-5)
  {
    Solver::AdditionalData settings;
    settings.formulation = formulation;
    settings.tolerance = tolerance;
    return settings;
  }

  inline nearbem::AcousticProblem all_of(const Wall &wall)
  {
    nearbem::AcousticProblem problem;
    problem.default_condition = wall;
    return problem;
  }

  inline nearbem::AcousticSolution solve(const Mesh &mesh,
                                         const nearbem::AcousticProblem &problem,
                                         const Solver::AdditionalData &settings,
                                         const Complex k,
                                         const nearbem::Sources &sources)
  {
    Solver solver(mesh, problem, settings);
    solver.assemble(k);
    return solver.solve(sources);
  }

  /// The relative l2 difference of `computed` from `exact`, both functions of a sample.
  template <typename Samples, typename Computed, typename Exact>
  double relative_error(const Samples &samples, const Computed &computed, const Exact &exact)
  {
    double error = 0;
    double size = 0;
    for (const auto &sample : samples)
    {
      error += std::norm(computed(sample) - exact(sample));
      size += std::norm(exact(sample));
    }
    return std::sqrt(error / size);
  }

  template <typename Samples, typename Exact>
  double pressure_error(const Samples &samples, const Exact &exact)
  {
    return relative_error(
        samples, [](const auto &sample) { return sample.pressure; },
        [&](const auto &sample) { return exact(sample.point); });
  }

  inline double sphere_error(const nearbem::AcousticSolution &solution, const SphereSeries &series)
  {
    return pressure_error(solution.surface(),
                          [&](const Point &p) { return series.on_surface(to_xyz(p))[0]; });
  }

  inline SphereSeries rigid_series(const Complex k)
  {
    return SphereSeries::with_wall(k, 1, {{0, 0, 1}}, 1, 0);
  }
} // namespace testing
