// What belongs to a shell or to a region of fluid is decided there, in every formulation.
#include "exact/interior.h"
#include "trial.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/test/unit_test.hpp>

using namespace testing;

namespace
{
  constexpr std::array all_formulations{Formulation::adaptive, Formulation::collocation,
                                        Formulation::galerkin};

  /// Appends a moved copy, with its material ids shifted.
  void add_shell(Polygons &to,
                 const Polygons &from,
                 const double scale,
                 const Point &shift,
                 const bool reverse,
                 const unsigned int first_id)
  {
    const auto first = static_cast<unsigned int>(to.vertices.size());
    for (const Point &vertex : from.vertices)
      to.vertices.push_back(scale * vertex + shift);
    for (dealii::CellData<2> cell : from.cells)
    {
      for (unsigned int &v : cell.vertices)
        v += first;
      if (reverse)
        std::swap(cell.vertices[1], cell.vertices[2]);
      cell.material_id += first_id;
      to.cells.push_back(cell);
    }
  }

  Polygons ball(const unsigned int refinements)
  {
    return polygons_of(icosphere(refinements), [](const Point &p) { return p; });
  }

  double cross_section(const nearbem::AcousticSolution &solution)
  {
    return 2 * air_impedance * solution.radiated_power();
  }
} // namespace

BOOST_AUTO_TEST_SUITE(regions)

BOOST_AUTO_TEST_CASE(a_distant_plane_or_body_leaves_a_small_source_alone)
{
  const double k = 0.01;
  Polygons two = ball(1);
  add_shell(two, ball(1), 1, {0, 0, -300}, false, 1);
  for (const Formulation formulation : all_formulations)
  {
    nearbem::AcousticProblem problem;
    problem.conditions = {{0, {Wall::velocity, 1}}};
    const auto pressure = [&](const Mesh &mesh) {
      return solve(mesh, problem, settings_for(formulation), k, {}).surface()[0].pressure;
    };
    const Complex alone = pressure(icosphere(1));
    BOOST_TEST(std::abs(pressure(two.mesh()) / alone - 1.) < 1e-3);
    // The image adds 1/600 of the pressure.
    problem.planes = {{2, -300, false}};
    BOOST_TEST(std::abs(pressure(icosphere(1)) / alone - 1. -
                        std::exp(Complex(0, 600 * k)) / 600.) < 3e-4);
  }
}

BOOST_AUTO_TEST_CASE(each_sealed_cavity_has_its_compliance)
{
  // A piston in a cube of side 1 makes the pressure i rho c v / k.
  const double k = 0.003;
  for (const Formulation formulation : all_formulations)
    for (const bool inside_a_body : {true, false})
    {
      const unsigned int n = formulation == Formulation::collocation ? 8 : 3;
      Polygons mesh;
      add_shell(mesh, box({1, 1, 1}, {n, n, n}), 1, {}, inside_a_body, 0);
      add_shell(mesh, box({1, 1, 1}, {3, 3, 3}), inside_a_body ? 1.5 : 1,
                inside_a_body ? Point(-0.25, -0.25, -0.25) : Point(2, 0, 0), false, 6);
      nearbem::AcousticProblem problem;
      problem.interior = !inside_a_body;
      problem.conditions = {{1, {Wall::velocity, 1}}, {7, {Wall::soft}}};
      // Neither a soft wall nor a soft plane that its fluid does not touch unseals it.
      problem.planes = {{2, -1, true}};
      Solver::AdditionalData settings = settings_for(formulation, 1e-4);
      settings.storage = Solver::Storage::compressed;
      const auto samples =
          solve(mesh.mesh(), problem, settings, k, {}).field({{0.5, 0.5, 0.5}, {2.5, 0.5, 0.5}});
      BOOST_TEST(std::abs(samples[0].pressure / Complex(0, air_impedance / k) - 1.) < 0.01);
      BOOST_TEST(samples[1].pressure == 0.);
    }
}

BOOST_AUTO_TEST_CASE(each_region_has_all_the_memory)
{
  nearbem::AcousticProblem problem = all_of({Wall::velocity, 1});
  problem.interior = true;
  Solver::AdditionalData settings = adaptive_settings(1e-7);
  settings.memory_limit = 8e6;
  Polygons rooms = box({1, 1, 1}, {1, 1, 1});
  const auto one = solve(rooms.mesh(), problem, settings, 8, {});
  add_shell(rooms, box({1, 1, 1}, {1, 1, 1}), 1, {2, 0, 0}, false, 0);
  const auto two = solve(rooms.mesh(), problem, settings, 8, {});
  BOOST_TEST(two.warnings().size() == 2U);
  BOOST_TEST(two.estimated_error() < 2 * one.estimated_error());
}

BOOST_AUTO_TEST_CASE(a_body_inside_a_cavity)
{
  // At the inner body's own resonance.
  const double k = M_PI / 0.5;
  Polygons shells;
  add_shell(shells, ball(2), 1.2, {}, false, 0);
  add_shell(shells, ball(2), 0.5, {}, true, 1);
  nearbem::AcousticProblem problem;
  problem.interior = true;
  problem.conditions = {{1, {Wall::velocity, 1}}};
  const ExactField exact = shell_cavity(k, 0.5, 1.2, Complex(0, k * air_impedance));
  const Complex pressure =
      solve(shells.mesh(), problem, settings_for(Formulation::galerkin, 1e-4), k, {})
          .field({{0.6, 0, 0}})[0]
          .pressure;
  BOOST_TEST(std::abs(pressure / exact.pressure({{0.6, 0, 0}}) - 1.) < 0.15);
}

BOOST_AUTO_TEST_CASE(power_does_not_jump_with_the_distance_of_a_plane)
{
  // A wave along the plane doubles, and the image interferes as sin(2 k d) / (2 k d).
  const double k = 0.05;
  const nearbem::Sources along{{{Point(1, 0, 0)}}, {}};
  for (const Formulation formulation : all_formulations)
  {
    const double alone =
        cross_section(solve(icosphere(1), {}, settings_for(formulation), k, along));
    for (const double distance : {1180., 1220., 2e4, 1e7})
    {
      nearbem::AcousticProblem problem;
      problem.planes = {{2, -distance, false}};
      const double ratio =
          cross_section(solve(icosphere(1), problem, settings_for(formulation), k, along)) /
          (4 * alone);
      BOOST_TEST(std::abs(ratio - 1) < 1 / (k * distance) + 1e-3);
    }
  }
}

BOOST_AUTO_TEST_CASE(power_is_the_integral_of_the_far_field_for_scattered_bodies_and_sources)
{
  for (const double distance : {3., 40.})
  {
    Polygons two = ball(1);
    add_shell(two, ball(1), 0.5, {distance, 1, 0.5}, false, 1);
    nearbem::AcousticProblem problem;
    problem.conditions = {{0, {Wall::velocity, 1e-3}}};
    problem.planes = {{2, -distance / 2, distance < 10}};
    const auto solution = solve(two.mesh(), problem, settings_for(Formulation::collocation, 1e-7),
                                1, {{}, {{Point(0, distance, 1), 3}, {Point(0, 2, 0), {0, 2}}}});
    const dealii::QGauss<1> gauss(80);
    std::vector<dealii::Tensor<1, 3>> directions;
    for (const auto &z : gauss.get_points())
      for (int j = 0; j < 160; ++j)
        directions.push_back(Point(std::sqrt(1 - z[0] * z[0]) * std::cos(M_PI * j / 80),
                                   std::sqrt(1 - z[0] * z[0]) * std::sin(M_PI * j / 80), z[0]));
    const std::vector<Complex> far = solution.far_field(directions);
    double power = 0;
    for (std::size_t d = 0; d < far.size(); ++d)
      power += std::norm(far[d]) * gauss.weight(d / 160) * M_PI / 80 / (2 * air_impedance);
    BOOST_TEST(std::abs(solution.radiated_power() / power - 1) < 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(nothing_jumps_where_the_method_changes)
{
  nearbem::AcousticProblem problem;
  problem.conditions = {{1, {Wall::velocity, 1}}, {4, {Wall::impedance, air_impedance}}};
  Random random(3);
  std::vector<Point> points(40000);
  for (Point &point : points)
    point = Point(0.5, 0.5, 0.5) + random.uniform(0.9, 2) * to_point(random.direction());

  for (const Formulation formulation : all_formulations)
  {
    const bool is_adaptive = formulation == Formulation::adaptive;
    const unsigned int n = formulation == Formulation::collocation ? 8 : 4;
    const Mesh cube = box({1, 1, 1}, {n, n, n}).mesh();
    const auto solved = [&](const Complex &k, const double tolerance = 1e-5) {
      return solve(cube, problem, settings_for(formulation, tolerance), k, {});
    };
    const auto change = [&](const nearbem::AcousticSolution &a,
                            const nearbem::AcousticSolution &b) {
      return std::abs(a.field({points[0]})[0].pressure / b.field({points[0]})[0].pressure - 1.);
    };

    // The couplings begin at k R = 2.5 and stop growing at k R = 3, with R half the diagonal.
    for (const double phase : {2.5, 3.})
    {
      const double k = phase / std::sqrt(0.75);
      BOOST_TEST(change(solved(k * (1 - 1e-7)), solved(k * (1 + 1e-7))) <
                 (is_adaptive ? 1e-2 : 1e-4));
    }
    // Single precision ends at a tolerance of 1e-6.
    BOOST_TEST(change(solved(2, 1e-6), solved(2, 0.99e-6)) < 1e-5);

    // With any loss the power is that through the surface, and no longer that of the far field.
    const auto solution = solved(2);
    BOOST_TEST(std::abs(solved({2, 1e-9}).surface_power() / solution.surface_power() - 1) <
               (is_adaptive ? 2e-2 : 5e-2));

    // Many points are taken in batches, and through compression.
    const auto many = solution.field(points);
    const auto few = solution.field({points.end() - 100, points.end()});
    BOOST_TEST(relative_error(
                   few,
                   [&](const auto &sample) {
                     return many[points.size() - 100 + (&sample - few.data())].pressure;
                   },
                   [](const auto &sample) { return sample.pressure; }) < 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(a_patch_of_very_low_impedance_keeps_the_compression_tolerance)
{
  nearbem::AcousticProblem problem;
  problem.sound_speed = 1480;
  problem.density = 1000;
  for (const Formulation formulation : formulations)
    for (const double impedance : {413., 1e-3})
    {
      problem.conditions = {{6, {Wall::impedance, impedance}}};
      const unsigned int n = formulation == Formulation::galerkin ? 10 : 12;
      const auto velocities = [&](const Solver::Storage storage) {
        Solver::AdditionalData settings = settings_for(formulation, 1e-5);
        settings.storage = storage;
        return solve(box({1, 1, 1}, {n, n, n}).mesh(), problem, settings, 6,
                     {{{Point(1, 1, 1)}}, {}})
            .surface();
      };
      const auto dense = velocities(Solver::Storage::dense);
      const auto compressed = velocities(Solver::Storage::compressed);
      const auto twin = [&](const auto &sample) { return dense[&sample - compressed.data()]; };
      BOOST_TEST(relative_error(
                     compressed, [](const auto &s) { return s.normal_velocity; },
                     [&](const auto &s) { return twin(s).normal_velocity; }) < 2e-4);
      BOOST_TEST(relative_error(
                     compressed, [](const auto &s) { return s.pressure; },
                     [&](const auto &s) { return twin(s).pressure; }) < 2e-4);
    }
}

BOOST_AUTO_TEST_SUITE_END()
