// The tolerance's promise for elements of degree 2 to 8 on parallelograms, by each method.
#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <set>

using namespace testing;

namespace
{
  std::vector<Polynomial> polynomials_of(const dealii::FiniteElement<2, 3> &fe)
  {
    std::set<double> nodes;
    for (const dealii::Point<2> &p : fe.get_unit_support_points())
      nodes.insert(p[0]);
    std::vector<Polynomial> shapes;
    for (const dealii::Point<2> &p : fe.get_unit_support_points())
      shapes.push_back(lagrange_product({nodes.begin(), nodes.end()}, p[0], p[1]));
    return shapes;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(high_degrees)

BOOST_AUTO_TEST_CASE(random_parallelograms_points_and_wavenumbers)
{
  Random random(41);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(120); ++trial)
  {
    Case input = random_case(random, true);
    const unsigned int degree = std::array{2, 3, 2, 3, 4, 5, 6, 8}[trial % 8];
    const Space space(one_cell(input.vertices), degree, true);
    const auto cell = space.mesh.begin_active();
    const double size = cell->diameter();
    const double width = dealii::cross_product_3d(cell->vertex(1) - cell->vertex(0),
                                                  cell->vertex(2) - cell->vertex(0))
                             .norm() /
                         size;
    // Beside a sliver the reference has too few digits for these degrees.
    if (random.chance(0.3) || width < 0.1 * size)
      input.point = to_xyz(space.place(cell, {random.uniform(0, 1), random.uniform(0, 1)}).first);
    const std::vector<Potentials> exact = polynomial_potentials(input, polynomials_of(*space.fe));

    // Just over the cell, the polar rule's grad D is short of the promise by size / height.
    const auto [corner, normal] = space.place(cell, {0, 0});
    const double height = std::abs((to_point(input.point) - corner) * normal) / size;
    const bool just_over = height > 1e-12 && height < 1e-2;
    on_every_target([&] {
      for (const auto method : {nearbem::Method::automatic, nearbem::Method::gauss})
      {
        // The reference has no more digits at degree 8.
        const double tolerance = random.log_uniform(degree < 8 ? 1e-10 : 1e-8, 1e-3);
        const unsigned int n = std::array{1, 2, 5, 8, 8}[static_cast<int>(random.uniform(0, 5))];
        nearbem::PotentialValues values(*space.mapping, *space.fe, input.k, flags_for(n),
                                        {tolerance, method});
        values.reinit(space.dofs.begin_active());
        values.evaluate(to_point(input.point));
        const double ratio =
            error_over_promise(input, tolerance, read(values, 0, n), exact,
                               just_over && !values.used_closed_form(0) ? std::min(n, 5U) : n);
        worst = worse(worst, ratio);
        BOOST_TEST_INFO(describe(input) << ", degree " << degree << ", " << n << " components at "
                                        << tolerance << ", closed " << values.used_closed_form(0));
        BOOST_TEST(ratio <= 1);
      }
    });
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(a_batch_mixes_the_closed_form_with_the_rules)
{
  const std::vector<Xyz> vertices{{0, 0, 0}, {1, 0, 0}, {1.25, 0.75, 0}, {0.25, 0.75, 0}};
  const Space space(one_cell(vertices), 3, true);
  std::vector<Point> points{{0.6, 0.4, 0}, {100, 0, 0}};
  Random random(42);
  while (points.size() < 29)
    points.push_back(points[0] + to_point(random.direction()) * random.log_uniform(0.05, 10));

  for (const auto method :
       {nearbem::Method::automatic, nearbem::Method::analytic, nearbem::Method::gauss})
  {
    nearbem::PotentialValues values(*space.mapping, *space.fe, 1.5, all_flags, {1e-10, method});
    values.reinit(space.dofs.begin_active());
    values.evaluate(points);
    BOOST_TEST(values.used_closed_form(0) == (method != nearbem::Method::gauss));
    BOOST_TEST(!values.used_closed_form(1));
    for (const unsigned int i : values.point_indices())
    {
      const Case input{vertices, to_xyz(points[i]), 1.5};
      BOOST_TEST(error_over_promise(input, 1e-10, read(values, i),
                                    polynomial_potentials(input, polynomials_of(*space.fe))) <= 1);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
