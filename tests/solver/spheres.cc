// The acoustic solver against the exact fields of spheres.
#include "support/cases.h"
#include "support/potentials.h"
#include "support/sound.h"
#include "support/worst.h"

#include <boost/test/unit_test.hpp>

using namespace testing;

BOOST_AUTO_TEST_SUITE(spheres)

BOOST_AUTO_TEST_CASE(the_series_meets_its_boundary_condition)
{
  const Complex k(2.5, 0.1);
  for (const bool monopole : {false, true})
  {
    const SphereSeries series =
        SphereSeries::with_wall(k, 0.8, {{0, 1.2, 1.6}, monopole}, 1, {0.4, -1});
    const Point n(0.48, 0.6, 0.64);
    const auto total = [&](const double r) {
      const Point x = n * r;
      return series.scattered(to_xyz(x)) +
             (monopole ? green(k, x - Point(0, 1.2, 1.6))
                       : std::exp(Complex(0, 1) * k * (x * Point(0, 0.6, 0.8))));
    };
    const auto [p, flux] = series.on_surface(to_xyz(n));
    BOOST_TEST(std::abs(total(0.8) / p - 1.) < 1e-10);
    BOOST_TEST(std::abs((total(0.8001) - total(0.7999)) / (2e-4 * flux) - 1.) < 1e-6);
    BOOST_TEST(std::abs(flux / p - Complex(0.4, -1)) < 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(rigid_at_the_irregular_frequency)
{
  const auto error = [](const Formulation formulation, const unsigned int refinements) {
    const double result = sphere_error(
        solve(icosphere(refinements), {}, settings_for(formulation, 1e-6), M_PI, wave_along_z),
        rigid_series(M_PI));
    BOOST_TEST_MESSAGE((formulation == Formulation::galerkin ? "Galerkin, " : "collocation, ")
                       << (20 << 2 * refinements) << " cells: " << result);
    return result;
  };
  BOOST_TEST(error(Formulation::collocation, 3) < 1e-2);
  const double fine = error(Formulation::galerkin, 4);
  BOOST_TEST(fine < 3e-3);
  BOOST_TEST(error(Formulation::galerkin, 3) > 3.5 * fine);
}

BOOST_AUTO_TEST_CASE(soft_and_impedance_walls_converge)
{
  const Complex impedance = air_impedance * Complex(1.5, 0.7);
  for (const Formulation formulation : formulations)
    for (const Wall &wall : {Wall{Wall::soft}, Wall{Wall::impedance, impedance},
                             Wall{Wall::admittance, 1. / impedance}})
    {
      const bool soft = wall.kind == Wall::soft;
      const SphereSeries series = SphereSeries::with_wall(
          M_PI, 1, {{0, 0, 1}}, soft ? 0 : 1, Complex(0, -M_PI) * air_impedance / impedance);
      std::array<double, 2> errors{};
      for (const unsigned int level : {0, 1})
      {
        const auto solution = solve(icosphere(2 + level), all_of(wall), settings_for(formulation),
                                    M_PI, wave_along_z);
        errors[level] = relative_error(
            solution.surface(),
            [](const auto &s) { return s.normal_velocity * Complex(0, M_PI * air_impedance); },
            [&](const auto &s) { return series.on_surface(to_xyz(s.point))[1]; });
        // The optical theorem: what is scattered and absorbed is missing in the forward direction.
        const double extinction = 4 * solution.far_field({Point(0, 0, 1)})[0].imag();
        const double scattered = 2 * air_impedance * solution.radiated_power();
        // A power is a square, so its error is twice the field's.
        BOOST_TEST(
            std::abs((scattered - 2 * air_impedance * solution.surface_power()) / extinction - 1) <
            2.5 * errors[level]);
        BOOST_TEST(std::abs(scattered / series.cross_section() - 1) < 2.5 * errors[level]);
      }
      BOOST_TEST_MESSAGE("wall " << wall.kind << ": " << errors[0] << ", " << errors[1]);
      const double order = formulation == Formulation::galerkin ? 2 : 1;
      BOOST_TEST(errors[1] < 0.025 / order);
      BOOST_TEST(std::log2(errors[0] / errors[1]) > order - 0.1);
    }
}

BOOST_AUTO_TEST_CASE(a_pulsating_sphere)
{
  const double k = 2;
  const Complex pressure = 0.01 * air_impedance * Complex(0, k) / Complex(-1, k);
  for (const Formulation formulation : formulations)
    for (const Wall &wall : {Wall{Wall::velocity, 0.01}, Wall{Wall::pressure, pressure}})
    {
      const auto solution = solve(icosphere(3), all_of(wall), settings_for(formulation), k, {});
      const auto exact = [&](const Point &x) {
        return pressure * std::exp(Complex(0, k * (x.norm() - 1))) / x.norm();
      };
      const auto samples = solution.field({{0, 0, 1.5}, {3, 4, 0}}, true);
      const double limit = formulation == Formulation::galerkin ? 0.01 : 0.03;
      BOOST_TEST(pressure_error(samples, exact) < limit);
      BOOST_TEST(std::abs(samples[0].velocity[2] * Complex(0, k * air_impedance) /
                              (exact({0, 0, 1.5}) * Complex(-1 / 1.5, k)) -
                          1.) < limit);
      BOOST_TEST(
          std::abs(solution.far_field({Point(1, 2, 3)})[0] / (pressure * std::exp(Complex(0, -k))) -
                   1.) < limit);
      for (const double power : {solution.radiated_power(), solution.surface_power()})
        BOOST_TEST(std::abs(power / (2 * M_PI * 0.01 * pressure.real()) - 1) < 2 * limit);
    }
}

BOOST_AUTO_TEST_CASE(a_point_source_in_a_lossy_fluid)
{
  const Complex k(2, 0.3);
  const Point source(0, 1.2, 1.6);
  const SphereSeries series = SphereSeries::with_wall(k, 1, {to_xyz(source), true}, 1, 0);
  for (const Formulation formulation : formulations)
  {
    const auto solution = solve(icosphere(3), {}, settings_for(formulation), k, {{}, {{source}}});
    BOOST_TEST(sphere_error(solution, series) < 0.015);
    BOOST_TEST(pressure_error(solution.field({{0, 0, -2}, {2, 0, 0}}), [&](const Point &x) {
                 return green(k, x - source) + series.scattered(to_xyz(x));
               }) < 0.01);
  }
}

BOOST_AUTO_TEST_CASE(no_spike_at_the_irregular_frequencies)
{
  for (const Formulation formulation : formulations)
  {
    Solver solver(icosphere(formulation == Formulation::galerkin ? 2 : 3), {},
                  settings_for(formulation, 1e-4));
    // The mesh's own resonances are up to 1.2 % above the sphere's.
    for (const double resonance : {M_PI, 4.4934})
    {
      std::vector<double> errors;
      for (int step = -2; step <= 8; ++step)
      {
        const double k = resonance * (1 + 0.002 * step);
        solver.assemble(k);
        errors.push_back(sphere_error(solver.solve(wave_along_z), rigid_series(k)));
      }
      const auto [least, most] = std::minmax_element(errors.begin(), errors.end());
      BOOST_TEST_MESSAGE("across " << resonance << ": " << *least << " to " << *most);
      BOOST_TEST(worst_of(errors) < 1.1 * *least);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_field_is_smooth_down_to_the_surface)
{
  const Space space(icosphere(3), 0, false);
  const SphereSeries series = rigid_series(M_PI);
  for (const Formulation formulation : formulations)
  {
    const auto solution =
        solve(space.mesh, {}, settings_for(formulation, 1e-6), M_PI, wave_along_z);
    Random random(12);
    std::vector<Point> close;
    for (int trial = 0; trial < 100; ++trial)
    {
      const double u = random.uniform(0.02, 0.96);
      const auto [foot, normal] = space.place(
          std::next(space.mesh.begin_active(), static_cast<int>(random.uniform(0, 1280))),
          {u, random.uniform(0.02, 0.98) * (1 - u)});
      std::vector<Point> column;
      for (int power = 2; power <= 10; ++power)
        column.push_back(foot + std::pow(10., -power) * normal);
      close.push_back(column[4]);
      const auto samples = solution.field(column);
      // Constant elements leave steps in the pressure, which make it steep near their edges.
      for (std::size_t i = 1; i < column.size() && trial < 20; ++i)
        BOOST_TEST(std::abs(samples[i].pressure - samples[i - 1].pressure) <
                   100 * column[i - 1].distance(foot) + 2e-6);
    }
    const double error = pressure_error(
        solution.field(close), [&](const Point &x) { return series.on_surface(to_xyz(x))[0]; });
    BOOST_TEST_MESSAGE("error 1e-6 above the surface: " << error);
    BOOST_TEST(error < (formulation == Formulation::galerkin ? 0.01 : 0.02));
  }
}

BOOST_AUTO_TEST_CASE(reciprocity_with_a_source_just_above_the_surface)
{
  const Space space(icosphere(3), 0, false);
  for (const Formulation formulation : formulations)
  {
    Solver solver(space.mesh, {}, settings_for(formulation));
    solver.assemble(1);
    const Point far(2, -1, 1.5);
    const auto from_far = solver.solve({{}, {{far}}});
    double worst = 0;
    for (const int cell : {0, 333, 700, 1279})
      for (const dealii::Point<2> &where :
           {dealii::Point<2>(1. / 3, 1. / 3), dealii::Point<2>(0.1, 0.2), dealii::Point<2>(0.5, 0),
            dealii::Point<2>(0, 0)})
      {
        const auto [foot, normal] = space.place(std::next(space.mesh.begin_active(), cell), where);
        const Point near = foot + 1e-3 * normal;
        worst = worse(worst, std::abs(solver.solve({{}, {{near}}}).field({far})[0].pressure /
                                          from_far.field({near})[0].pressure -
                                      1.));
      }
    BOOST_TEST_MESSAGE("reciprocity is off by " << worst);
    BOOST_TEST(worst < 0.03);
  }
}

BOOST_AUTO_TEST_CASE(verification_gives_the_order_of_the_method)
{
  for (const Wall &wall :
       {Wall{Wall::rigid}, Wall{Wall::soft}, Wall{Wall::impedance, air_impedance}})
  {
    std::array<double, 2> errors{};
    for (const unsigned int level : {0, 1})
    {
      Solver solver(icosphere(1 + level), all_of(wall), settings_for(Formulation::galerkin));
      solver.assemble(2);
      const Solver::Verification verification = solver.verify();
      BOOST_TEST(verification.source.norm() < 0.5);
      errors[level] = verification.error;
    }
    BOOST_TEST(errors[1] < 0.03);
    BOOST_TEST(errors[0] > 3 * errors[1]);
  }
}

BOOST_AUTO_TEST_SUITE_END()
