// The tolerance on cells that have no closed form, and QNearSingular.
#include <nearbem/q_near_singular.h>

#include "support/cases.h"
#include "support/potentials.h"
#include "support/worst.h"
#include "wide_cell.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/fe/fe_values.h>

using namespace testing;

namespace
{
  std::vector<Potentials> by_own_loop(const Space &space, const Case &input, const double tolerance)
  {
    const nearbem::QNearSingular rule(*space.mapping, space.mesh.begin_active(),
                                      to_point(input.point), tolerance, input.k);
    dealii::FEValues<2, 3> values(*space.mapping, *space.fe, rule,
                                  dealii::update_values | dealii::update_quadrature_points |
                                      dealii::update_normal_vectors | dealii::update_JxW_values);
    values.reinit(space.dofs.begin_active());
    std::vector<Potentials> result(space.fe->n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const auto kernel =
          wide_kernels(input.k, Wide(input.point) - Wide(to_xyz(values.quadrature_point(q))),
                       Wide(to_xyz(values.normal_vector(q))));
      for (const unsigned int j : values.dof_indices())
        for (std::size_t c = 0; c < 8; ++c)
          result[j][c] += Complex(kernel[c]) * (values.shape_value(j, q) * values.JxW(q));
    }
    return result;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(curved_cells)

BOOST_AUTO_TEST_CASE(random_cells_at_every_height)
{
  Random random(21);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(120); ++trial)
  {
    Case input;
    const unsigned int kind = trial % 4;
    const Space space(random_cell(random, kind, input.vertices), 1 + trial / 4 % 2, true,
                      kind >= 2 ? 2 : 1);
    const double size = space.mesh.begin_active()->diameter();
    input.k = random.chance(0.3)
                  ? 0.
                  : Complex(random.log_uniform(0.1, 8), random.chance(0.3) ? 0.3 : 0) / size;

    // Over the inside, near an edge, on it, or at a vertex; and then perhaps moved out sideways.
    const auto coordinate = [&] {
      return random.chance(0.25)
                 ? 0
                 : (random.chance(0.3) ? random.log_uniform(1e-6, 0.1) : random.uniform(0.1, 0.5));
    };
    const dealii::Point<2> apex{coordinate(), coordinate()};
    const auto [foot, normal] = space.place(space.mesh.begin_active(), apex);
    const double height = random.chance(0.2) ? 0
                                             : (random.chance(0.4) ? random.log_uniform(0.1, 30)
                                                                   : random.log_uniform(1e-9, 0.1));
    Point point = foot + (height * size * (height < 0.2 ? random.sign() : 1)) * normal;
    if (apex[0] == 0 && random.chance(0.6))
      point += height * (foot - space.place(space.mesh.begin_active(), {0.3, apex[1]}).first) *
               random.uniform(0, 10);
    input.point = to_xyz(point);
    const std::vector<Potentials> exact =
        WideCell(space).potentials(input.k, apex, height > 0 ? &point : nullptr);

    // Rounding x - y costs the double layer 1 / height, and its gradient that squared. The plugin's
    // own sums lose one power less, except near an edge.
    const double noise = height > 0 ? 4e-16 / (height * size) : 0;
    const double edge_noise =
        height > 0 ? 4e-16 / (std::max(height, std::min(apex[0], apex[1])) * size) : 0;
    for (const double tolerance : {1e-4, 1e-7, 1e-10})
      BOOST_TEST_CONTEXT(describe(input)
                         << ", kind " << kind << ", height " << height << " at " << tolerance)
      {
        const auto check = [&](const std::vector<Potentials> &computed,
                               const unsigned int n_components, const double rounding) {
          const double ratio =
              error_over_promise(input, tolerance + 20 * rounding, computed, exact, n_components);
          worst = worse(worst, ratio);
          BOOST_TEST(ratio <= 1,
                     ratio << " in " << n_components << " components, with rounding " << rounding);
        };
        check(compute(space, input, tolerance, 1), 1, 0);
        check(compute(space, input, tolerance, 2), 2, edge_noise);
        const std::vector<Potentials> own = by_own_loop(space, input, tolerance);
        check(own, 1, 0);
        // On the cell the nodes come within a hundredth of the distance to the nearest edge.
        const double to_edge = std::min(apex[0] > 0 ? apex[0] : 1, apex[1] > 0 ? apex[1] : 1);
        check(own, 2, height > 0 ? noise : 4e-14 / (to_edge * size));
        if (height > 0)
          check(compute(space, input, tolerance, 5), 5, edge_noise);
        if (height > 1e-6)
        {
          check(compute(space, input, tolerance, 8), 8, noise);
          check(own, 8, noise / height);
        }
      }
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(a_point_over_a_line_of_bisection_loses_no_digits)
{
  constexpr double height = 1e-5;
  const Space space(quad_sphere(0), 1, true, 2);
  const auto cell = space.mesh.begin_active();
  Case input{{}, {}, 1.};
  for (const unsigned int v : {0, 1, 3, 2})
    input.vertices.push_back(to_xyz(cell->vertex(v)));
  for (const dealii::Point<2> &apex : std::vector<dealii::Point<2>>{
           {0.5, 0.5}, {0.5, 0.31}, {0.5 + 3e-16, 0.17}, {0.63, 0.25 - 2e-16}})
  {
    const auto [foot, normal] = space.place(cell, apex);
    const Point point = foot + height * normal;
    input.point = to_xyz(point);
    BOOST_TEST(error_over_promise(input, 1e-14 / height, compute(space, input, 1e-10),
                                  WideCell(space).potentials(input.k, apex, &point)) <= 1);
  }
}

BOOST_AUTO_TEST_CASE(a_point_on_the_cell_gets_positive_weights_inside_it)
{
  const Space space(quad_sphere(1), 1, true, 2);
  const auto cell = space.mesh.begin_active();
  const nearbem::QNearSingular rule(*space.mapping, cell, space.place(cell, {0.3, 0.5}).first,
                                    1e-9);
  for (unsigned int q = 0; q < rule.size(); ++q)
    BOOST_TEST((rule.weight(q) > 0 && cell->reference_cell().contains_point(rule.point(q))));
  BOOST_TEST(std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.) == 1,
             boost::test_tools::tolerance(1e-9));
}

BOOST_AUTO_TEST_CASE(a_far_point_gets_a_small_rule_whose_weights_add_up)
{
  const Space space(quad_sphere(3), 1, true, 2);
  const nearbem::QNearSingular rule(*space.mapping, space.mesh.begin_active(), {5, 5, 5}, 1e-6);
  BOOST_TEST(rule.size() <= 64U);
  BOOST_TEST(std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.) == 1,
             boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_SUITE_END()
