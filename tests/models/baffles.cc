#include "model.h"

#include "support/cases.h"

#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/bessel.hpp>

using namespace testing;

namespace
{
  Drawing &add_well(Drawing &drawing,
                    const Drawing::Place &low,
                    const double x,
                    const double y,
                    const std::string &floor = "floor")
  {
    return drawing.box("wall", low, {x, y, 0}, "xXyY").box(floor, low, {x, y, 0}, "z");
  }

  /// Of a monopole at the origin, which a baffle through it does not disturb.
  Complex spherical_wave(const double k, const Direction &x)
  {
    return std::polar(1 / x.norm(), k * x.norm());
  }

  Wall moving_with_spherical_wave(const Drawing &drawing, const double k)
  {
    Wall wall{Wall::velocity};
    for (const Drawing::Place &node : drawing.nodes)
    {
      const Point x = to_point(node);
      const Complex radial = spherical_wave(k, x) * Complex(1, 1 / (k * x.norm())) / air_impedance;
      wall.samples.push_back({x, 0., radial * Direction(x / x.norm())});
    }
    return wall;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(baffles)

BOOST_AUTO_TEST_CASE(a_flush_piston_has_rayleighs_field_and_impedance)
{
  Model piston(Drawing().disc("piston", 1, level_ground), in_a_baffle());
  piston.on("piston") = {Wall::velocity, 1.};
  const std::vector<Point> axis{{0, 0, 0}, {0, 0, 0.01}, {0, 0, 0.7}, {0, 0, 5}};
  for (const double k : {0.1, 4.})
  {
    const nearbem::AcousticSolution solution = piston.solve(k, 1e-3, {}, axis);
    check_near("axis", pressures_of(solution, axis),
               tabulated(axis,
                         [&](const Point &p) {
                           return air_impedance * (std::polar(1., k * p[2]) -
                                                   std::polar(1., k * std::hypot(1., p[2])));
                         }),
               2e-3);
    check_near("far field", solution.far_field(some_directions(0)),
               tabulated(some_directions(0),
                         [&](const Direction &d) {
                           const double x = k * std::hypot(d[0], d[1]);
                           return Complex(0, -k * air_impedance) * boost::math::cyl_bessel_j(1, x) /
                                  x;
                         }),
               2e-3);
    const double resistance = 1 - boost::math::cyl_bessel_j(1, 2 * k) / k;
    const double reactance = 4 / M_PI *
                             boost::math::quadrature::gauss<double, 30>::integrate(
                                 [&](const double t) {
                                   return std::sin(2 * k * std::cos(t)) * std::sin(t) * std::sin(t);
                                 },
                                 0., M_PI / 2);
    const auto patch = solution.patch({1});
    check_near("impedance", {patch.radiation_impedance, patch.mean_pressure},
               std::vector<Complex>(2, air_impedance * Complex(resistance, -reactance)), 2e-3);
    check_near("power", {patch.power, solution.surface_power()},
               std::vector<Complex>(2, air_impedance * resistance * M_PI / 2), 2e-3);
    check_near("directivity", {std::pow(10, solution.directivity_index() / 10)},
               {k * k / resistance}, 2e-3);
    BOOST_TEST(std::isnan(solution.far_field({Point(0, 1, -0.1)})[0].real()));
    BOOST_TEST(
        (solution.field({{0, 0, -0.1}})[0].location == nearbem::AcousticSolution::Location::solid));
  }
}

BOOST_AUTO_TEST_CASE(a_flanged_pipe_has_its_end_correction)
{
  // The piston is so deep that the mouth's higher modes have died out there.
  const double depth = 2;
  const double k = 0.01;
  Model pipe(Drawing()
                 .turn(
                     "wall",
                     [&](const double t) {
                       return std::array{1., -depth * t};
                     },
                     1, 1)
                 .disc(
                     "piston", 1, [&](double) { return -depth; }, 1),
             symmetric_in({0, 1}, in_a_baffle()));
  pipe.on("piston") = {Wall::velocity, 1.};
  const Complex impedance = pipe.solve(k, 1e-3).patch({2}).radiation_impedance / air_impedance;
  check_near("end correction", {std::atan(-impedance.imag()) / k - depth}, {0.8216}, 2e-3);
  check_near("resistance", {impedance.real()},
             {k * k / 2 / std::pow(std::cos(k * (depth + 0.8216)), 2)}, 2e-3);
}

BOOST_AUTO_TEST_CASE(a_dome_in_a_trough_radiates_the_wave_whose_velocity_it_has)
{
  // The dome passes through the plane of the baffle, in the middle of its cells.
  const auto height = [](const double r) { return 0.45 * (1 - r * r / 0.5) * (1 - r * r); };
  Drawing driver;
  driver.disc("driver", 0.4, height, 1)
      .turn(
          "driver",
          [&](const double t) {
            return std::array{0.4 + 0.6 * t, height(0.4 + 0.6 * t)};
          },
          3, 1);
  const double k = 3;
  Model model(driver, symmetric_in({0, 1}, in_a_baffle()));
  model.on("driver") = moving_with_spherical_wave(driver, k);
  const std::vector<Point> points{{0.85, 0.1, -0.02}, {-0.6, 0.6, 0}, {0.1, 0, 0.5},
                                  {1.05, 0.1, 0},     {3, -1, 0},     {1, 2, 3}};
  const nearbem::AcousticSolution solution = model.solve(k, 1e-3, {}, points);
  const auto exact = [&](const Direction &x) { return spherical_wave(k, x); };
  check_near("points", pressures_of(solution, points), tabulated(points, exact), 2e-3);
  BOOST_TEST(pressure_error(solution.surface(), exact) < 2e-3);
  check_near("far field", solution.far_field(some_directions(0)), std::vector<Complex>(100, 1.),
             2e-3);
  check_near("power", {solution.radiated_power()}, {M_PI / air_impedance}, 2e-3);
  const std::vector<Point> hidden{{0, 0, 0.2}, {0, 0, -0.1}, {1.05, 0, -1e-3}, {5, 0, -1}};
  for (const auto &sample : solution.field(hidden))
    BOOST_TEST((sample.location == nearbem::AcousticSolution::Location::solid));
}

BOOST_AUTO_TEST_CASE(a_dome_is_half_of_a_free_body)
{
  Model dome(Drawing().box("dome", {-0.5, -0.4, 0}, {0.5, 0.4, 0.3}), in_a_baffle());
  Model whole(Drawing().box("dome", {-0.5, -0.4, -0.3}, {0.5, 0.4, 0.3}));
  dome.on("dome") = whole.on("dome") = {Wall::velocity, 1.};
  check_near("dome", dome.solve(3, 1e-3).far_field(some_directions(0)),
             whole.solve(3, 1e-3).far_field(some_directions(0)), 2e-3);
}

BOOST_AUTO_TEST_CASE(a_shallow_recess_is_a_flush_piston_at_the_resonances_of_the_cap_too)
{
  Drawing shallow;
  Model recessed(add_well(shallow, {-0.5, -0.5, -1e-4}, 0.5, 0.5), in_a_baffle());
  Model flush(Drawing().box("floor", {-0.5, -0.5, 0}, {0.5, 0.5, 0}, "Z"), in_a_baffle());
  recessed.on("floor") = flush.on("floor") = {Wall::velocity, 1.};
  // Those of the box with rigid and with soft sides.
  const double width = 1 + 2 * 0.1237;
  for (const double k : {2 * M_PI / width, M_PI * std::hypot(std::sqrt(2.) / width, 0.5 / 0.1237)})
    check_near("far field", recessed.solve(k, 3e-3).far_field(some_directions(0)),
               flush.solve(k, 1e-3).far_field(some_directions(0)), 6e-3);
}

BOOST_AUTO_TEST_CASE(sources_in_and_out_of_a_recess_are_reciprocal)
{
  Drawing drawing;
  add_well(drawing, {-0.5, -0.3, -0.6}, 0.5, 0.3)
      .box("far", {2, 0, 0.5}, {2.5, 0.5, 1})
      .box("plug", {0.1, -0.1, -0.2}, {0.3, 0.1, 0.1});
  Model model(drawing, in_a_baffle());
  model.on("floor") = {Wall::impedance, Complex(600, 300)};
  model.storage = Solver::Storage::compressed;
  const Point inside(-0.3, 0.1, -0.4);
  for (const Point &other : {Point(1.5, 1, 0.8), Point(-0.2, 0, 0.03), Point(-0.55, 0.1, 0)})
    check_reciprocity("recess", model, 2.5, 1e-2, inside, other);

  // A plane wave is a monopole far away.
  const Direction towards = Point(0.6, 0, 0.8);
  const nearbem::AcousticSolution from_inside = model.solve(2.5, 1e-2, {{}, {{inside, 4 * M_PI}}});
  check_near("plane wave",
             pressures_of(model.solve(2.5, 1e-2, {{{-towards}}, {}}, {inside}), {inside}),
             from_inside.far_field({towards}), 2e-2);
}

BOOST_AUTO_TEST_CASE(a_sheet_across_a_mouth_is_the_limit_of_a_lip)
{
  const auto far_field = [](const double thickness) {
    Drawing well;
    for (const auto &[from, to, sides] : {std::tuple(-0.5, 0., "xyY"), std::tuple(0., 0.5, "XyY")})
      well.box("wall", {from, -0.3, -0.5}, {to, 0.3, -thickness}, sides)
          .box("floor", {from, -0.3, -0.5}, {to, 0.3, 0}, "z");
    well.box("lip", {0, -0.3, -thickness}, {0.5, 0.3, 0}, thickness > 0 ? "xz" : "z");
    if (thickness > 0)
      well.box("wall", {-0.5, -0.3, -thickness}, {0, 0.3, 0}, "xyY");
    Model model(well, in_a_baffle(), std::vector<std::string>(thickness > 0 ? 0 : 1, "lip"));
    model.on("floor") = {Wall::velocity, 1.};
    return model.solve(3, 1e-2).far_field(some_directions(0));
  };
  check_near("lip", far_field(0), far_field(5e-4), 2e-2);
}

BOOST_AUTO_TEST_CASE(a_cabinet_in_a_baffle_is_its_front_alone)
{
  Drawing well;
  add_well(well, {-0.2, -0.2, -0.3}, 0.2, 0.2);
  Drawing cabinet = well;
  cabinet.box("cabinet", {-0.5, -0.5, -1}, {0.5, 0.5, 0}, "xXyYz");
  for (const auto &[c, s] :
       {std::pair(1., 0.), std::pair(0., 1.), std::pair(-1., 0.), std::pair(0., -1.)})
    cabinet.flat("cabinet", {{{0.2 * (c + s), 0.2 * (s - c), 0},
                              {0.5 * (c + s), 0.5 * (s - c), 0},
                              {0.5 * (c - s), 0.5 * (s + c), 0},
                              {0.2 * (c - s), 0.2 * (s + c), 0}}});
  Model alone(well, in_a_baffle());
  Model closed(cabinet, in_a_baffle());
  alone.on("floor") = closed.on("floor") = {Wall::velocity, 1.};
  check_near("cabinet", closed.solve(4, 3e-3).far_field(some_directions(0)),
             alone.solve(4, 3e-3).far_field(some_directions(0)), 6e-3);
}

BOOST_AUTO_TEST_CASE(random_recesses_give_what_they_radiate)
{
  Random random(5);
  for (unsigned int trial = 0; trial < with_effort(6); ++trial)
  {
    // A star-shaped well and a square one, facing any way, at any scale.
    const nearbem::Baffle baffle{trial % 3, 0, random.chance(0.5)};
    const double scale = random.log_uniform(1e-4, 1e3);
    const auto place = [&](const double a, const double b, const double height) {
      Drawing::Place p;
      p[baffle.axis] = scale * (baffle.below ? -height : height);
      p[(baffle.axis + 1) % 3] = scale * a;
      p[(baffle.axis + 2) % 3] = scale * b;
      return p;
    };
    Drawing drawing;
    for (unsigned int well = 0; well <= trial % 2; ++well)
    {
      const auto n = static_cast<unsigned int>(well == 0 ? random.uniform(3, 9) : 4);
      const double depth = random.log_uniform(0.1, 1.5);
      const double taper = random.uniform(0.4, 1.2);
      std::vector<Complex> rim;
      for (unsigned int v = 0; v < n; ++v)
        rim.push_back(std::polar(well == 0 ? random.uniform(0.35, 1) : 0.3,
                                 2 * M_PI * (v + random.uniform(0, 0.3)) / n));
      const auto at = [&](const Complex &z, const double t) {
        return place((z * (1 + t * (taper - 1))).real() + 1.7 * well,
                     (z * (1 + t * (taper - 1))).imag(), -t * depth);
      };
      for (unsigned int v = 0; v < n; ++v)
        drawing
            .flat("wall", {{at(rim[v], 0), at(rim[(v + 1) % n], 0), at(rim[(v + 1) % n], 1),
                            at(rim[v], 1)}})
            .flat("floor", {{at(rim[v], 1), at(rim[(v + 1) % n], 1), at(0, 1), at(0, 1)}});
    }
    Model model(drawing, in_a_baffle(baffle));
    model.on("floor") = {Wall::velocity, 1.};
    const nearbem::AcousticSolution solution = model.solve(random.uniform(1, 3) / scale, 1e-2);
    const auto floor = solution.patch({2});
    BOOST_TEST_CONTEXT("trial " << trial)
    check_near("balance",
               {Complex(2 * solution.radiated_power() / floor.area, floor.mean_pressure.imag())},
               {floor.mean_pressure}, 2e-2);
  }
}

BOOST_AUTO_TEST_CASE(a_surface_that_does_not_fit_the_baffle_is_refused)
{
  const auto refuses = [](const Drawing &drawing, const std::string &words,
                          const std::vector<std::string> &thin = {}) {
    BOOST_CHECK_EXCEPTION(Model(drawing, in_a_baffle(), thin).solve(1, 1e-2, wave_along_z),
                          nearbem::ExcInvalidMesh, mentions(words));
  };
  Drawing well;
  add_well(well, {-0.5, -0.5, -1}, 0.5, 0.5);
  refuses(Drawing().box("wall", {0, 0, -1}, {1, 1, -0.1}, "xXyYz"),
          "rim is not on the baffle z = 0");
  refuses(Drawing().box("body", {0, 0, -1}, {1, 1, 1}), "passes through the baffle");
  refuses(Drawing().box("body", {0, 0, -2}, {1, 1, -1}), "behind the baffle");
  refuses(Drawing(well).box("body", {2, 2, -2}, {3, 3, -1}), "which the baffle hides");
  refuses(Drawing(well).box("body", {-0.1, -0.1, -0.1}, {0.1, 0.1, 0}, "xXyYz"),
          "within another rim");
  refuses(Drawing().box("sheet", {0, 0, 0}, {1, 1, 0}, "Z"), "cannot be a sheet", {"all"});

  const Model model(well, in_a_baffle());
  BOOST_CHECK_EXCEPTION(model.solve(1, 1e-2, {{}, {{{2, 0, -0.5}}}}), nearbem::ExcBadInput,
                        mentions("behind the baffle"));
  BOOST_CHECK_EXCEPTION(Solver(model.mesh, model.problem, settings_for(Formulation::galerkin)),
                        nearbem::ExcBadInput, mentions("Only the adaptive"));
}

BOOST_AUTO_TEST_CASE(a_body_beside_a_rod_that_rises_from_a_recess_is_in_the_same_room)
{
  // A speck at the mouth changes no sound, but makes the cap grow in another order.
  const std::vector<Point> points{{0.1, 0.6, 1.2}, {2, 0, 1}};
  std::vector<std::vector<Complex>> fields;
  for (const bool with_speck : {false, true})
  {
    Drawing drawing;
    add_well(drawing, {-1, -1, -0.5}, 1, 1)
        .box("rod", {-0.1, -0.1, -0.3}, {0.1, 0.1, 1.6})
        .box("body", {0.3, -0.3, 0.9}, {0.9, 0.3, 1.5});
    if (with_speck)
      drawing.box("speck", {-0.6, -0.6, 0.05}, {-0.55, -0.55, 0.1});
    Model model(drawing, in_a_baffle());
    model.on("floor") = {Wall::velocity, 1.};
    fields.push_back(pressures_of(model.solve(1.5, 2e-2, {}, points), points));
  }
  check_near("without the speck", fields[0], fields[1], 2e-2);
}

BOOST_AUTO_TEST_CASE(a_monopole_on_the_baffle_beside_a_recess_has_no_value_at_its_own_place)
{
  Drawing drawing;
  const Model model(add_well(drawing, {-1, -1, -0.5}, 1, 1), in_a_baffle());
  const Point source(1.15, 0, 0);
  BOOST_TEST((model.solve(0.5, 0.1, {{}, {{source}}}).field({source})[0].location ==
              nearbem::AcousticSolution::Location::source));
}

BOOST_AUTO_TEST_SUITE_END()
