// The tolerance's promise on flat cells.
#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <deal.II/base/quadrature_lib.h>

using namespace testing;
using nearbem::Method;

BOOST_AUTO_TEST_SUITE(tolerance)

BOOST_AUTO_TEST_CASE(the_reference_table)
{
  for (const SolvedCase &row : table_cases())
  {
    const Space space(one_cell(row.input.vertices), 1, true);
    on_every_target([&] {
      for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12, 1e-15})
      {
        BOOST_TEST_INFO(row.name << " at " << tolerance);
        BOOST_TEST(error_over_promise(row.input, tolerance, compute(space, row.input, tolerance),
                                      row.exact) <= 1);
      }
    });
  }
}

BOOST_AUTO_TEST_CASE(random_cells_points_and_wavenumbers)
{
  const std::vector<Shape> bilinear{
      {1, -1, -1, 0, 1}, {0, 1, 0, 0, -1}, {0, 0, 1, 0, -1}, {0, 0, 0, 0, 1}};
  Random random(2024);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(400); ++trial)
  {
    const bool quad = trial % 5 == 4;
    const Case input = random_case(random, quad);
    const unsigned int degree = quad ? trial % 2 : trial % 3;
    const std::vector<Potentials> exact =
        reference_potentials(input, quad && degree == 1 ? bilinear : lagrange_shapes(degree));
    const Space space(one_cell(input.vertices), degree, degree > 0);
    on_every_target([&] {
      for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12, random.log_uniform(1e-15, 1e-3)})
      {
        const unsigned int n_components =
            std::array{1, 2, 5, 8, 8}[static_cast<std::size_t>(random.uniform(0, 5))];
        const double ratio = error_over_promise(
            input, tolerance, compute(space, input, tolerance, n_components), exact, n_components);
        worst = worse(worst, ratio);
        BOOST_TEST_INFO(describe(input) << ", degree " << degree << ", " << n_components
                                        << " components at " << tolerance);
        BOOST_TEST(ratio <= 1);
      }
    });
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(each_gauss_rule_at_the_nearest_point_that_it_is_given)
{
  // E_Q is tightest on an equilateral cell, just outside the distance at which the rule changes.
  Random random(7);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(1500); ++trial)
  {
    const double width = trial % 2 == 0 ? 1 : random.uniform(0.05, 1);
    Case input{
        {{1, 0, 0}, {-0.5, width * std::sqrt(0.75), 0}, {-0.5, -width * std::sqrt(0.75), 0}}};
    input.k = random.chance(0.3) ? 0 : random.log_uniform(1e-3, 2);
    const double tolerance = random.log_uniform(1e-11, 1e-3);
    const unsigned int degree = trial % 3;
    const unsigned int n_components = std::array{1, 2, 5, 8}[trial / 6 % 4];
    Point direction = to_point(random.direction());
    direction[2] *= random.chance(0.5) ? 0 : 1;
    direction /= direction.norm();

    const std::array<Point, 3> triangle{
        {to_point(input.vertices[0]), to_point(input.vertices[1]), to_point(input.vertices[2])}};
    const auto needed = [&](const double distance) {
      return nearbem::gauss_points_needed(triangle, direction * distance, input.k,
                                          flags_for(n_components), degree, tolerance);
    };
    double far = random.chance(0.7) ? random.log_uniform(2.7, 20) : random.log_uniform(20, 1e4);
    const unsigned int rule = needed(far);
    for (double step = 2; step > 1.01; step = std::sqrt(step))
      far /= far / step > 1.9 && needed(far / step) == rule ? step : 1;
    input.point = to_xyz(direction * far);

    const Space space(one_cell(input.vertices), degree, false);
    const double ratio = error_over_promise(
        input, tolerance,
        compute(space, input, {tolerance, n_components > 2 ? Method::automatic : Method::gauss},
                n_components),
        reference_potentials(input, lagrange_shapes(degree)), n_components);
    worst = worse(worst, ratio);
    BOOST_TEST_INFO(describe(input) << ", degree " << degree << ", " << n_components
                                    << " components at " << tolerance);
    BOOST_TEST(ratio <= 1);
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(a_batch_gives_each_point_its_own_values)
{
  const std::vector<Xyz> vertices{{0.1, 0, 0.2}, {1, 0.3, 0}, {0.4, 0.9, 0.5}};
  const Space space(one_cell(vertices), 1, true);
  Random random(3);
  for (const Complex k : {Complex(1.5, 0), Complex(12, 1)})
  {
    std::vector<Point> points;
    std::vector<std::vector<Potentials>> exact;
    for (int i = 0; i < 61; ++i)
    {
      points.push_back(Point(0.5, 0.4, 0.23) +
                       to_point(random.direction()) * random.log_uniform(0.05, 100));
      exact.push_back(
          reference_potentials({vertices, to_xyz(points.back()), k}, lagrange_shapes(1)));
    }
    on_every_target([&] {
      nearbem::PotentialValues values(*space.mapping, *space.fe, k, all_flags, 1e-8);
      values.reinit(space.dofs.begin_active());
      for (const std::size_t size : {61, 0, 1, 8, 9, 30})
      {
        values.evaluate(dealii::make_array_view(
            points.cbegin(), points.cbegin() + static_cast<std::ptrdiff_t>(size)));
        BOOST_TEST(static_cast<std::size_t>(values.point_indices().size()) == size);
        for (const unsigned int i : values.point_indices())
          BOOST_TEST(error_over_promise({vertices, to_xyz(points[i]), k}, 1e-8, read(values, i),
                                        exact[i]) <= 1);
      }
    });
  }
}

BOOST_AUTO_TEST_CASE(forced_methods_and_the_users_rules)
{
  nearbem::PotentialValues::AdditionalData own(1e-7);
  own.triangle_rules = {dealii::QGaussSimplex<2>(2), dealii::QGaussSimplex<2>(3),
                        dealii::QDuffy(5, 1.)};
  for (std::size_t i = 0; i < table_cases().size(); i += 4)
  {
    const SolvedCase &row = table_cases()[i];
    const Space space(one_cell(row.input.vertices), 1, true);
    BOOST_TEST_CONTEXT(row.name)
    {
      BOOST_TEST(error_over_promise(row.input, 1e-9,
                                    compute(space, row.input, {1e-9, Method::analytic}),
                                    row.exact) <= 1);
      BOOST_TEST(error_over_promise(row.input, 1e-9,
                                    compute(space, row.input, {1e-9, Method::gauss}, 2), row.exact,
                                    2) <= 1);
      BOOST_TEST(error_over_promise(row.input, 1e-7, compute(space, row.input, own), row.exact) <=
                 1);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_closed_form_is_near_and_gauss_is_far)
{
  const Space space(one_cell({{0, 0, 0}, {1, 0, 0}, {0.5, 0.866, 0}}), 1, true);
  const std::vector<Point> points{{0.5, 0.3, 0}, {0.5, 0.3, 1e-9}, {3, 0, 0.2}, {100, 0, 0}};
  const auto choices = [&](const Method method) {
    nearbem::PotentialValues values(*space.mapping, *space.fe, 0.3, flags_for(2), {1e-4, method});
    values.reinit(space.mesh.begin_active());
    values.evaluate(points);
    std::string letters;
    for (const unsigned int i : values.point_indices())
      letters += values.used_closed_form(i) ? 'c' : 'g';
    return letters;
  };
  BOOST_TEST(choices(Method::automatic) == "ccgg");
  BOOST_TEST(choices(Method::analytic) == "cccg");
  BOOST_TEST(choices(Method::gauss) == "gggg");
}

BOOST_AUTO_TEST_SUITE_END()
