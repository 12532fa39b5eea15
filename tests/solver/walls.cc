// Interior problems, mixed conditions, symmetry planes and the solver's refusals.
#include "support/potentials.h"
#include "support/sound.h"

#include <boost/test/unit_test.hpp>

using namespace testing;
using Location = nearbem::AcousticSolution::Location;

namespace
{
  /// The polygons and their image in the plane z = 0, without those in that plane.
  Polygons with_image(const Polygons &half, const bool add_image)
  {
    Polygons whole;
    for (const double side : {1., -1.})
      for (const auto &cell : half.cells)
      {
        std::vector<Point> corners;
        for (const unsigned int v : cell.vertices)
          corners.emplace_back(half.vertices[v][0], half.vertices[v][1],
                               side * half.vertices[v][2]);
        if (side < 0)
          std::swap(corners[1], corners[2]);
        if ((side > 0 || add_image) &&
            std::any_of(corners.begin(), corners.end(), [](const Point &p) { return p[2] != 0; }))
          whole.add(corners, cell.material_id);
      }
    return whole;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(walls)

BOOST_AUTO_TEST_CASE(a_duct_with_each_kind_of_end)
{
  // A piston at x = 0 drives p = A exp(ikx) + B exp(-ikx), and the end at x = 1 sets B / A.
  const double k = 2.2;
  const Complex i(0, 1);
  const std::array<std::pair<Wall, double>, 3> ends{
      {{{Wall::rigid}, 1}, {{Wall::soft}, -1}, {{Wall::impedance, air_impedance}, 0}}};
  for (const Formulation formulation : formulations)
    for (const auto &[end, reflection] : ends)
      for (const bool by_pressure : {false, true})
      {
        const Complex ratio = reflection * std::exp(2. * i * k);
        const Complex A = 0.01 * air_impedance / (1. - ratio);
        nearbem::AcousticProblem problem;
        problem.interior = true;
        problem.conditions = {
            {1, by_pressure ? Wall{Wall::pressure, A * (1. + ratio)} : Wall{Wall::velocity, 0.01}},
            {2, end}};
        const unsigned int n = formulation == Formulation::galerkin ? 2 : 6;
        const auto solution = solve(box({1, 0.2, 0.2}, {8 * n, n, n}).mesh(), problem,
                                    settings_for(formulation), k, {});

        const auto exact = [&](const Point &x) {
          return A * (std::exp(i * k * x[0]) + ratio * std::exp(-i * k * x[0]));
        };
        const double limit = formulation == Formulation::galerkin ? 2e-3 : 2e-2;
        BOOST_TEST_CONTEXT("end " << end.kind << (by_pressure ? ", by pressure" : ", by velocity"))
        {
          BOOST_TEST(
              pressure_error(solution.field({{0.1, 0.1, 0.1}, {0.5, 0.03, 0.15}, {0.9, 0.1, 0.1}}),
                             exact) < limit);
          BOOST_TEST(pressure_error(solution.surface(), exact) < limit);
          BOOST_TEST((solution.field({{0.5, 0.3, 0.1}})[0].location == Location::solid));
        }
      }
}

BOOST_AUTO_TEST_CASE(a_monopole_inside_a_rigid_sphere)
{
  // The regular part is a multiple of sin(kr) / r that cancels the monopole's flux at r = 1.
  const double k = 2;
  nearbem::AcousticProblem problem;
  problem.interior = true;
  const Complex regular =
      -green_slope(k, Point(1, 0, 0), Point(1, 0, 0)) / (k * std::cos(k) - std::sin(k));
  for (const Formulation formulation : formulations)
    BOOST_TEST(
        pressure_error(solve(icosphere(3), problem, settings_for(formulation), k, {{}, {{Point()}}})
                           .field({{0.2, 0, 0}, {0, 0.5, 0.5}}),
                       [&](const Point &x) {
                         return green(k, x) + regular * std::sin(k * x.norm()) / x.norm();
                       }) < 0.02);
}

BOOST_AUTO_TEST_CASE(a_plane_equals_an_explicit_image)
{
  const Polygons sphere =
      polygons_of(icosphere(1), [](const Point &p) { return p + Point(0, 0, 1.2); });
  const Polygons standing = box({1, 1, 0.6}, {3, 3, 2});
  const std::vector<Point> points{{2, 0.3, 0.5}, {0.5, 0.4, 3}, {-1, -1, 0.01}};
  for (const Formulation formulation : formulations)
    for (const Polygons *body : {&sphere, &standing})
      for (const double sign : {1., -1.})
      {
        nearbem::AcousticProblem problem = all_of({Wall::impedance, 3 * air_impedance});
        if (body == &standing)
          problem.conditions = {{1, {Wall::soft}}, {2, {Wall::rigid}}};
        const nearbem::Sources sources{{{Point(1, 0, -1)}}, {{Point(2, 2, 1), 5}}};
        const nearbem::Sources doubled{{sources.plane_waves[0], {Point(1, 0, 1), sign}},
                                       {sources.monopoles[0], {Point(2, 2, -1), 5 * sign}}};
        const auto whole = solve(with_image(*body, true).mesh(), problem,
                                 settings_for(formulation, 1e-7), 2, doubled);
        problem.planes = {{2, 0, sign < 0}};
        const auto half = solve(with_image(*body, false).mesh(), problem,
                                settings_for(formulation, 1e-7), 2, sources);

        // Galerkin's test functions on the plane are halved, which changes nothing.
        const double difference = pressure_error(
            half.field(points), [&](const Point &x) { return whole.field({x})[0].pressure; });
        BOOST_TEST_MESSAGE("plane against image: " << difference);
        BOOST_TEST(difference < 1e-6);
        BOOST_TEST(
            std::abs(half.far_field({Point(1, 2, 3)})[0] / whole.far_field({Point(1, 2, 3)})[0] -
                     1.) < 1e-6);
        BOOST_TEST((half.field({{0, 0, -5}})[0].location == Location::solid));
      }
}

BOOST_AUTO_TEST_CASE(the_power_of_a_monopole_is_that_of_its_far_field)
{
  nearbem::AcousticProblem problem = all_of({Wall::impedance, air_impedance});
  problem.planes = {{2, -1.5, false}};
  const auto solution = solve(icosphere(2), problem, settings_for(Formulation::galerkin), 1.5,
                              {{}, {{Point(1.4, 0, 0), {2, 1}}}});
  std::vector<dealii::Tensor<1, 3>> directions;
  for (int i = 0; i < 60; ++i)
    for (int j = 0; j < 30; ++j)
    {
      const double z = (i + 0.5) / 60;
      directions.push_back(Point(std::sqrt(1 - z * z) * std::cos(M_PI * j / 15),
                                 std::sqrt(1 - z * z) * std::sin(M_PI * j / 15), z));
    }
  double power = 0;
  for (const Complex &far : solution.far_field(directions))
    power += std::norm(far) * 2 * M_PI / 1800 / (2 * air_impedance);
  BOOST_TEST(std::abs(solution.radiated_power() / power - 1) < 2e-3);
}

BOOST_AUTO_TEST_CASE(the_power_of_a_monopole_beside_a_small_sphere)
{
  // A rigid sphere leaves the monopole as it is, and a soft one at the distance d cancels 1 / d of
  // it.
  const double free = 1 / (8 * M_PI * air_impedance);
  for (const Formulation formulation : formulations)
  {
    const auto power = [&](const Wall &wall, const double d) {
      return solve(icosphere(3), all_of(wall), settings_for(formulation, 1e-4), 0.02,
                   {{}, {{Point(0, 0, d)}}})
          .radiated_power();
    };
    BOOST_TEST(std::abs(power({Wall::rigid}, 1.01) / free - 1) < 1e-3);
    BOOST_TEST(std::abs(power({Wall::soft}, 2) / (free / 4) - 1) < 0.02);
  }
}

BOOST_AUTO_TEST_CASE(a_sealed_cavity_far_below_its_first_mode)
{
  // A piston in a cube of side L makes the pressure i rho c v / (k L), and the velocity falls
  // linearly.
  const double k = 0.04;
  nearbem::AcousticProblem problem;
  problem.interior = true;
  problem.conditions = {{1, {Wall::velocity, 1}}};
  for (const Formulation formulation : formulations)
    for (const Solver::Storage storage : {Solver::Storage::dense, Solver::Storage::compressed})
    {
      Solver::AdditionalData settings = settings_for(formulation, 1e-4);
      settings.storage = storage;
      const unsigned int n = formulation == Formulation::galerkin ? 4 : 9;
      Solver solver(box({0.01, 0.01, 0.01}, {n, n, n}).mesh(), problem, settings);
      solver.assemble(k);
      const auto middle = solver.solve().field({{0.005, 0.005, 0.005}}, true)[0];
      BOOST_TEST(std::abs(middle.pressure / Complex(0, air_impedance / (k * 0.01)) - 1.) < 0.01);
      BOOST_TEST(std::abs(middle.velocity[0] - 0.5) < 0.01);
      BOOST_TEST(solver.verify().error < 0.02);
      BOOST_CHECK_THROW(solver.plan(1e-7), nearbem::ExcInvalidWavenumber);
    }
}

BOOST_AUTO_TEST_CASE(points_on_and_behind_the_surface)
{
  for (const Formulation formulation : formulations)
  {
    const Point source(0, 0, 3);
    const auto solution = solve(icosphere(2), {}, settings_for(formulation), 1, {{}, {{source}}});
    const auto on = solution.surface()[17];
    const auto samples =
        solution.field({on.point, on.point - 1e-7 * on.normal, on.point + 1e-10 * on.normal,
                        on.point - 1e-4 * on.normal, source, icosphere(0).get_vertices()[0]},
                       true);
    const std::array expected{Location::surface, Location::surface, Location::fluid,
                              Location::solid,   Location::source,  Location::surface};
    for (std::size_t p = 0; p < samples.size(); ++p)
    {
      BOOST_TEST((samples[p].location == expected[p]));
      BOOST_TEST(std::isnan(std::abs(samples[p].pressure) + samples[p].velocity.norm()) ==
                 (p == 3 || p == 4));
    }
    BOOST_TEST(std::abs(samples[0].pressure / on.pressure - 1.) < 1e-12);
    BOOST_TEST(std::abs(samples[2].pressure / on.pressure - 1.) < 0.02);
  }
}

BOOST_AUTO_TEST_CASE(refusals)
{
  using namespace nearbem;
  const Mesh sphere = icosphere(1);
  AcousticProblem problem;
  problem.conditions = {{7, {Wall::soft}}};
  BOOST_CHECK_THROW(Solver(sphere, problem), ExcBadInput);
  BOOST_CHECK_THROW(Solver(sphere, all_of({Wall::impedance, -1})), ExcBadInput);
  BOOST_CHECK_THROW(Solver(sphere, all_of({Wall::velocity, NAN})), ExcNonFiniteInput);
  BOOST_CHECK_THROW(Solver(polygons_of(sphere, [](const Point &p) { return -p; }).mesh(), {}),
                    ExcInvalidMesh);
  BOOST_CHECK_THROW(Solver(one_cell({{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}), {}), ExcInvalidMesh);
  problem = {};
  problem.planes = {{2, 0, false}};
  BOOST_CHECK_THROW(Solver(sphere, problem), ExcInvalidMesh);

  Solver::AdditionalData settings = settings_for(Formulation::collocation);
  settings.max_iterations = 2;
  Solver solver(icosphere(2), {}, settings);
  BOOST_CHECK_THROW(solver.solve(wave_along_z), ExcBadInput);
  BOOST_CHECK_THROW(solver.assemble(0), ExcInvalidWavenumber);
  solver.assemble(3);
  BOOST_CHECK_THROW(solver.solve({{}, {{Point()}}}), ExcBadInput);
  BOOST_CHECK_THROW(solver.solve({{{Point()}}, {}}), ExcBadInput);
  BOOST_CHECK_THROW(solver.solve(wave_along_z), ExcNotConverged);
  settings.memory_limit = 1e6;
  BOOST_CHECK_THROW(Solver(icosphere(3), {}, settings).plan(3), ExcBadInput);
}

BOOST_AUTO_TEST_SUITE_END()
