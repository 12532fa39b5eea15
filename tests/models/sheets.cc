#include "model.h"

using namespace testing;

namespace
{
  const nearbem::Sources oblique_wave{{{Point(1, 0.4, -0.7)}}, {}};

  /// A unit cube with a fin on top, in the plane x = 0. It is a sheet if its thickness is zero.
  Drawing cube_with_fin(const double thickness)
  {
    const double h = thickness / 2;
    Drawing body;
    body.box("cube", {-0.5, -0.5, -1}, {-h, 0.5, 0}, "xyYzZ")
        .box("cube", {h, -0.5, -1}, {0.5, 0.5, 0}, "XyYzZ");
    if (thickness == 0)
      return body.box("fin", {0, -0.5, 0}, {0, 0.5, 0.6}, "X");
    return body.box("cube", {-h, -0.5, -1}, {h, 0.5, 0}, "yYz")
        .box("fin", {-h, -0.5, 0}, {h, 0.5, 0.6}, "xXyYZ");
  }
} // namespace

BOOST_AUTO_TEST_SUITE(sheets)

BOOST_AUTO_TEST_CASE(a_rigid_disc_has_its_known_cross_sections)
{
  const Model disc(Drawing().disc("disc", 1, level_ground), {}, {"all"});
  for (const auto &[k, exact] :
       {std::pair(0.01, 16e-8 / (27 * M_PI)), std::pair(1., 0.25799567), std::pair(3., 7.17405241)})
    for (const double accuracy : {1e-2, 1e-3})
    {
      const nearbem::AcousticSolution solution = disc.solve(k, accuracy, wave_along_z);
      BOOST_TEST_MESSAGE("ka = " << k << ": " << solution.n_unknowns() << " unknowns, estimate "
                                 << solution.estimated_error());
      check_near("cross-section", {2 * air_impedance * solution.radiated_power()}, {exact},
                 2 * accuracy);
    }
}

BOOST_AUTO_TEST_CASE(a_vibrating_disc_has_the_pressures_of_potential_flow_on_its_two_sides)
{
  const double k = 0.01;
  Model disc(Drawing().disc("disc", 1, level_ground, 1), symmetric_in({0, 1}), {"disc"});
  disc.on("disc") = {Wall::velocity, 1.};
  const nearbem::AcousticSolution solution = disc.solve(k, 1e-3);
  const auto samples = solution.surface();
  BOOST_TEST(samples.size() == 8 * disc.mesh.n_active_cells());
  const Complex acceleration(0, -k * air_impedance);
  check_near("surface pressure",
             tabulated(samples, [](const auto &sample) { return sample.pressure; }),
             tabulated(samples,
                       [&](const auto &sample) {
                         return sample.normal[2] * acceleration * 2. / M_PI *
                                std::sqrt(1 - sample.point.norm_square());
                       }),
             2e-3);
  check_near("velocity",
             tabulated(samples, [](const auto &sample) { return sample.normal_velocity; }),
             tabulated(samples, [](const auto &sample) { return sample.normal[2]; }), 1e-12);
  check_near("added mass", {solution.patch({1}).radiation_impedance * M_PI},
             {acceleration * 8. / 3.}, 2e-3);
}

BOOST_AUTO_TEST_CASE(a_soft_disc_has_its_capacitance)
{
  Model disc(Drawing().disc("disc", 1, level_ground, 1), symmetric_in({0, 1}), {"all"});
  disc.on("disc") = {Wall::soft};
  const double k = 0.01;
  const nearbem::AcousticSolution solution = disc.solve(k, 1e-3, wave_along_z);
  check_near("far field", solution.far_field({Point(0, 0, 1)}),
             {-2 / M_PI / Complex(1, 2 * k / M_PI)}, 2e-3);
  // Half of the charge is on each side, and the wave's own flux passes.
  const auto sides = solution.field({{0.3, 0.2, 0}, {0.3, 0.2, -1e-7}}, true);
  const Complex charge = 2 / M_PI / std::sqrt(1 - 0.13) / Complex(1, 2 * k / M_PI);
  const Complex per_velocity(0, k * air_impedance);
  BOOST_TEST(std::abs(sides[0].pressure) == 0);
  check_near("flux", {sides[0].velocity[2] * per_velocity, sides[1].velocity[2] * per_velocity},
             {charge, -charge}, 0.02);
}

BOOST_AUTO_TEST_CASE(ever_thinner_plates_tend_to_the_sheet)
{
  const auto far_field = [](const double thickness) {
    const Model plate(Drawing().box("plate", {0, 0, -thickness / 2}, {0.5, 0.5, thickness / 2},
                                    thickness > 0 ? "XYzZ" : "Z"),
                      symmetric_in({0, 1}), std::vector<std::string>(thickness > 0 ? 0 : 1, "all"));
    return plate.solve(3, 1e-3, wave_along_z).far_field(some_directions());
  };
  // A thickness t adds about t log(1 / t).
  const std::vector<Complex> sheet = far_field(0);
  for (const auto &[thickness, bound] :
       {std::pair(1e-2, 6e-2), std::pair(1e-3, 1e-2), std::pair(1e-4, 2e-3)})
    check_near("plate", far_field(thickness), sheet, bound);
}

BOOST_AUTO_TEST_CASE(a_fin_is_the_limit_of_a_solid_one)
{
  const Model sheet(cube_with_fin(0), {}, {"fin"});
  const Model solid(cube_with_fin(2e-4));
  const std::vector<Point> points{{0.05, 0, 0.05}, {-0.05, 0, 0.05}, {0.3, 1, 1}};
  const nearbem::AcousticSolution thin = sheet.solve(2, 3e-3, oblique_wave, points);
  const nearbem::AcousticSolution thick = solid.solve(2, 3e-3, oblique_wave, points);
  check_near("far field", thin.far_field(some_directions()), thick.far_field(some_directions()),
             6e-3);
  check_near("points", pressures_of(thin, points), pressures_of(thick, points), 6e-3);
}

BOOST_AUTO_TEST_CASE(a_fin_along_the_flow_changes_nothing)
{
  const nearbem::Sources wave{{{Point(0, 0.5, -1)}}, {}};
  const Model with_fin(cube_with_fin(0), {}, {"fin"});
  const Model without(Drawing().box("cube", {-0.5, -0.5, -1}, {0.5, 0.5, 0}));
  const nearbem::AcousticSolution solution = with_fin.solve(2, 1e-3, wave);
  const auto samples = solution.surface();
  const std::vector<Point> on_fin{samples.back().point, samples[samples.size() - 3].point};
  check_near("both sides", {samples.back().pressure, samples[samples.size() - 3].pressure},
             pressures_of(without.solve(2, 1e-3, wave, on_fin), on_fin), 2e-3);
}

BOOST_AUTO_TEST_CASE(a_barrier_on_the_ground_is_half_of_a_free_sheet)
{
  nearbem::AcousticProblem grounded;
  grounded.planes = {{2, 0}};
  const std::vector<Point> listeners{{1, 0.2, 0.1}, {2, -1, 0.5}};
  const Model barrier(Drawing().box("barrier", {0, -1, 0}, {0, 1, 0.5}, "X"), grounded,
                      {"barrier"});
  Model doubled(Drawing().box("barrier", {0, -1, -0.5}, {0, 1, 0.5}, "X"), {}, {"barrier"});
  doubled.storage = Solver::Storage::compressed;
  check_near(
      "shadow", pressures_of(barrier.solve(4, 1e-3, {{}, {{{-1, 0, 0.2}}}}, listeners), listeners),
      pressures_of(doubled.solve(4, 1e-3, {{}, {{{-1, 0, 0.2}}, {{-1, 0, -0.2}}}}, listeners),
                   listeners),
      2e-3);
}

BOOST_AUTO_TEST_CASE(a_partition_makes_a_pipe_shorter)
{
  nearbem::AcousticProblem inside;
  inside.interior = true;
  Model pipe(Drawing()
                 .box("piston", {0, 0, 0}, {1, 0.3, 0.3}, "x")
                 .box("wall", {0, 0, 0}, {1, 0.3, 0.3}, "yYzZ")
                 .box("wall", {1, 0, 0}, {1.7, 0.3, 0.3}, "XyYzZ")
                 .box("partition", {1, 0, 0}, {1, 0.3, 0.3}, "X"),
             inside, {"partition"});
  pipe.on("piston") = {Wall::velocity, 1.};
  const std::vector<Point> points{
      {0.5, 0.1, 0.1}, {0.99, 0.2, 0.1}, {1.01, 0.2, 0.1}, {1.5, 0.1, 0.2}};
  const double k = 2;
  check_near("pipe", pressures_of(pipe.solve(k, 1e-3, {}, points), points),
             tabulated(points,
                       [&](const Point &p) {
                         return p[0] > 1 ? 0.
                                         : Complex(0, air_impedance) * std::cos(k * (1 - p[0])) /
                                               std::sin(k);
                       }),
             2e-3);
}

BOOST_AUTO_TEST_CASE(sheets_that_meet_each_other_and_a_port_are_reciprocal)
{
  const Model cross(Drawing()
                        .box("a", {0, -0.5, 0}, {0, 0.5, 0.5}, "X")
                        .box("b", {-0.4, -0.5, 0}, {0, 0.5, 0}, "Z")
                        .box("b", {0, -0.5, 0}, {0.6, 0.5, 0}, "z"),
                    {}, {"all"});
  check_reciprocity("three sheets", cross, 3, 3e-3, {-0.3, 0.1, 0.3}, {0.4, 0.2, -0.3});

  // A well in the top of a block goes on as a thin tube.
  Drawing port;
  port.box("block", {0, 0, -1}, {0.5, 0.5, 0}, "XYz")
      .box("block", {0, 0, -0.6}, {0.2, 0.2, 0}, "XYz")
      .box("tube", {0, 0, 0}, {0.2, 0.2, 0.4}, "XY");
  port.flat("block", {{{0.2, 0, 0}, {0.5, 0, 0}, {0.5, 0.5, 0}, {0.2, 0.2, 0}}})
      .flat("block", {{{0.2, 0.2, 0}, {0.5, 0.5, 0}, {0, 0.5, 0}, {0, 0.2, 0}}});
  check_reciprocity("port", Model(port, symmetric_in({0, 1}), {"tube"}), 1.2, 3e-3, {0, 0, -0.4},
                    {0, 0, 1});
}

BOOST_AUTO_TEST_CASE(what_a_sheet_cannot_do_is_refused)
{
  Model sheet(Drawing().box("sheet", {0, 0, 0}, {1, 1, 0}, "Z"), {}, {"all"});
  for (const Formulation formulation : formulations)
    BOOST_CHECK_EXCEPTION(Solver(sheet.mesh, sheet.problem, settings_for(formulation)),
                          nearbem::ExcBadInput, mentions("Only the adaptive"));
  BOOST_CHECK_EXCEPTION(sheet.solve(1, 1e-2, {{}, {{{0.5, 0.4, 0}}}}), nearbem::ExcBadInput,
                        mentions("on the surface"));
  sheet.on("sheet") = {Wall::impedance, 400.};
  BOOST_CHECK_EXCEPTION(sheet.solve(1, 1e-2), nearbem::ExcBadInput,
                        mentions("cannot have an impedance"));
  const Model buried(
      Drawing().box("sheet", {0, 0, 0}, {1, 1, 0}, "Z").box("cube", {-2, -2, -2}, {2, 2, 2}), {},
      {"sheet"});
  BOOST_CHECK_EXCEPTION(buried.solve(1, 1e-2), nearbem::ExcInvalidMesh,
                        mentions("not in the fluid"));
}

BOOST_AUTO_TEST_SUITE_END()
