#include "model.h"

using namespace testing;

namespace
{
  /// A box with a lid on top, of which the part with positive coordinates along `cut` axes is kept.
  Drawing part_of_box(const unsigned int cut, const unsigned int n = 1)
  {
    const Drawing::Place low{{cut > 0 ? 0 : -0.6, cut > 1 ? 0 : -0.4, cut > 2 ? 0 : -0.3}};
    return Drawing()
        .box("side", low, {0.6, 0.4, 0.3}, "xXyY", n)
        .box("lid", low, {0.6, 0.4, 0.3}, "zZ", n);
  }

  Model box_model(const unsigned int cut)
  {
    const std::vector<unsigned int> axes{0, 1, 2};
    return Model(part_of_box(cut), symmetric_in({axes.begin(), axes.begin() + cut}));
  }
} // namespace

BOOST_AUTO_TEST_SUITE(symmetries)

BOOST_AUTO_TEST_CASE(halves_quarters_and_eighths_give_the_whole_bodys_results)
{
  // The first point is the monopole's image, and the last is on the surface.
  const nearbem::Sources sources{{{Point(1, -0.6, 0.5)}}, {{{-1, 0.3, 0.2}, 5.}}};
  const std::vector<Point> points{{1, 0.3, 0.2}, {-1, -1, -1}, {0, 0.7, 0}, {-0.3, 0.1, -0.3}};
  const auto solve_part = [&](const unsigned int cut) {
    Model model = box_model(cut);
    model.on("lid") = {Wall::impedance, 500.};
    model.on("side") = {Wall::velocity, 1e-3};
    model.on("side").translation = dealii::Tensor<1, 3, Complex>({1e-3, Complex(0, 2e-3), 1e-3});
    return model.solve(3, 1e-3, sources, points);
  };
  const nearbem::AcousticSolution whole = solve_part(0);
  for (const unsigned int cut : {1, 2, 3})
  {
    const nearbem::AcousticSolution part = solve_part(cut);
    check_near("points", pressures_of(part, points), pressures_of(whole, points), 2e-3);
    check_near("far field", part.far_field(some_directions()), whole.far_field(some_directions()),
               2e-3);
    check_near("power", {part.radiated_power(), part.surface_power()},
               {whole.radiated_power(), whole.surface_power()}, 2e-3);
    check_near("directivity", {part.directivity_index()}, {whole.directivity_index()}, 4e-3);
    for (const dealii::types::material_id id : {1, 2})
    {
      check_near("area", {part.patch({id}).area}, {whole.patch({id}).area}, 1e-12);
      check_near("mean pressure", {part.patch({id}).mean_pressure},
                 {whole.patch({id}).mean_pressure}, 2e-3);
      check_near("patch's power", {part.patch({id}).power}, {whole.patch({id}).power}, 4e-3);
    }
    const auto velocity = [&](const nearbem::AcousticSolution &solution) {
      const auto v = solution.field({points[1]}, true)[0].velocity;
      return std::vector{v[0], v[1], v[2]};
    };
    check_near("velocity", velocity(part), velocity(whole), 2e-3);

    std::vector<Point> rows;
    Direction closure;
    for (const auto &sample : part.surface())
    {
      rows.push_back(sample.point);
      closure += sample.area * sample.normal;
      BOOST_TEST(sample.normal * sample.point > 0);
    }
    BOOST_TEST(closure.norm() < 1e-12);
    check_near("surface",
               tabulated(part.surface(), [](const auto &sample) { return sample.pressure; }),
               pressures_of(whole, rows), 2e-3);
    std::vector<nearbem::AcousticSolution::Sample> corners;
    std::vector<Point> places;
    for (const auto &facet : part.facets())
      if (const Point &p = facet.corners[0].point; std::abs(p[0]) < 0.5 && std::abs(p[1]) < 0.3)
      {
        corners.push_back(facet.corners[0]);
        places.push_back(p);
      }
    check_near("facets", tabulated(corners, [](const auto &sample) { return sample.pressure; }),
               pressures_of(whole, places), 3e-2);
    BOOST_TEST(
        (part.field({{-1, 0.3, 0.2}})[0].location == nearbem::AcousticSolution::Location::source));
    BOOST_TEST((part.field({{-0.1, -0.1, -0.1}})[0].location ==
                nearbem::AcousticSolution::Location::solid));
  }
}

BOOST_AUTO_TEST_CASE(symmetric_sources_need_only_the_even_part)
{
  const nearbem::Sources sources{{{Point(0, 0, 1)}, {Point(1, 0, 1)}, {Point(-1, 0, 1)}},
                                 {{{0, 0, 2}}, {{0, 1, 1}}, {{0, -1, 1}}}};
  const nearbem::AcousticSolution whole = box_model(0).solve(5, 1e-3, sources);
  const nearbem::AcousticSolution quarter = box_model(2).solve(5, 1e-3, sources);
  check_near("far field", quarter.far_field(some_directions()), whole.far_field(some_directions()),
             2e-3);
  BOOST_TEST(2.5 * static_cast<double>(quarter.n_unknowns()) <
             static_cast<double>(whole.n_unknowns()));
}

BOOST_AUTO_TEST_CASE(a_listener_in_a_deep_shadow_has_the_accuracy)
{
  // The even and the odd part are some thirty times as loud there.
  const auto in_shadow = [](const bool half) {
    Model wall(Drawing().box("wall", {half ? 0 : -0.1, 0, 0}, {0.1, 1, 1}),
               symmetric_in(half ? std::vector{0U, 1U, 2U} : std::vector{1U, 2U}));
    wall.on("wall") = {Wall::impedance, air_impedance};
    const std::vector<Point> listener{{0.15, 0, 0}};
    return pressures_of(wall.solve(3, half ? 1e-2 : 3e-3, {{}, {{{-0.3, 0, 0}}}}, listener),
                        listener);
  };
  check_near("shadow", in_shadow(true), in_shadow(false), 2e-2);
}

BOOST_AUTO_TEST_CASE(twin_rooms_do_not_hear_each_other)
{
  nearbem::AcousticProblem inside;
  inside.interior = true;
  const Drawing room = Drawing().box("room", {0.5, 0, 0}, {1.5, 0.8, 0.6});
  const std::vector<Point> points{{-1.2, 0.5, 0.3}, {1.2, 0.5, 0.3}};
  const Complex alone = pressures_of(
      Model(room, inside).solve(2, 1e-3, {{}, {{{0.8, 0.3, 0.3}}}}, {points[1]}), {points[1]})[0];
  check_near(
      "twins",
      pressures_of(
          Model(room, symmetric_in({0}, inside)).solve(2, 1e-3, {{}, {{{-0.8, 0.3, 0.3}}}}, points),
          points),
      {alone, 0.}, 2e-3);
}

BOOST_AUTO_TEST_CASE(half_a_recess_beside_a_wall_is_the_whole_one)
{
  nearbem::AcousticProblem problem = in_a_baffle();
  problem.planes = {{1, -0.3, true}};
  const auto well = [](const double from) {
    return Drawing().box("well", {from, -0.2, -0.4}, {0.4, 0.3, 0}, "xXyYz");
  };
  const nearbem::Sources sources{{{Point(1, -0.3, -1)}}, {{{-0.2, 0, -0.2}}}};
  const std::vector<Point> points{{-0.3, 0.1, -0.3}, {0.3, 0.1, -0.1}, {-1, 1, 1}};
  const nearbem::AcousticSolution half =
      Model(well(0), symmetric_in({0}, problem)).solve(4, 3e-3, sources, points);
  const nearbem::AcousticSolution whole =
      Model(well(-0.4), problem).solve(4, 3e-3, sources, points);
  check_near("points", pressures_of(half, points), pressures_of(whole, points), 6e-3);
  check_near("power", {half.radiated_power()}, {whole.radiated_power()}, 6e-3);
}

BOOST_AUTO_TEST_CASE(the_older_formulations_take_symmetries_too)
{
  const Model half(part_of_box(1, 3), symmetric_in({0}));
  Polygons both = polygons_of(half.mesh, [](const Point &p) { return p; });
  for (const auto &cell : half.mesh.active_cell_iterators())
  {
    std::vector<Point> image;
    for (const unsigned int v : {2, 1, 0})
      image.emplace_back(-cell->vertex(v)[0], cell->vertex(v)[1], cell->vertex(v)[2]);
    both.add(image);
  }
  const nearbem::Sources sources{{{Point(1, 1, 1)}}, {{{-1, 0, 0}}}};
  for (const Formulation formulation : formulations)
    check_near("far field",
               testing::solve(half.mesh, half.problem, settings_for(formulation, 1e-7), 2, sources)
                   .far_field(some_directions()),
               testing::solve(both.mesh(), {}, settings_for(formulation, 1e-7), 2, sources)
                   .far_field(some_directions()),
               1e-5);
}

BOOST_AUTO_TEST_SUITE_END()
