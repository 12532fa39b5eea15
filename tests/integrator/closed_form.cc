#include "integrator/flat/closed_form.h"

#include "support/cases.h"
#include "support/targets.h"

using namespace nearbem::internal;

BOOST_AUTO_TEST_SUITE(closed_form)

BOOST_AUTO_TEST_CASE(the_tests_reference_agrees_with_the_table)
{
  for (const testing::SolvedCase &row : testing::table_cases())
  {
    const auto reference = testing::reference_potentials(row.input, testing::lagrange_shapes(1));
    BOOST_TEST_INFO(row.name);
    BOOST_TEST(testing::error_over_promise(row.input, 0, reference, row.exact) < 0.01);
  }
}

BOOST_AUTO_TEST_CASE(alone_it_meets_the_table_near_the_cell)
{
  testing::on_every_target([] {
    unsigned int n_tried = 0;
    for (const auto &[name, input, exact] : testing::table_cases())
    {
      const auto vec = [](const testing::Xyz &p) { return Vec3{p[0], p[1], p[2]}; };
      Corners corners{3, {}};
      double farthest = 0;
      for (unsigned int v = 0; v < 3; ++v)
      {
        corners.points[v] = vec(input.vertices[v]);
        farthest = std::max(farthest, norm(corners.points[v] - vec(input.point)));
      }
      const FlatCell cell(corners);
      if (farthest > 2 * cell.size || std::abs(input.k) * farthest > 3)
        continue;

      ++n_tried;
      const FlatShapes shapes = cell.localise({3, 1, {{{1, -1, -1}, {0, 1, 0}, {0, 0, 1}}}});
      Expansions expansions(input.k, 1e-13, 2);
      RadialSeries series;
      series.set(expansions.covering(std::abs(input.k) * farthest), std::abs(input.k) * cell.size);
      PointGroup point;
      for (std::size_t lane = 0; lane < group_size; ++lane)
        point.set(lane, vec(input.point) - cell.origin);
      std::array<ValueGroup, 24> values;
      evaluate_closed_form({cell, cell.polygon, shapes, series, input.k, UpTo::double_gradient},
                           &point, group_size, values.data());
      std::vector<testing::Potentials> computed(3);
      for (std::size_t v = 0; v < values.size(); ++v)
        computed[v / 8][v % 8] = values[v].get(n_tried % group_size);
      BOOST_TEST_INFO(name);
      BOOST_TEST(testing::error_over_promise(input, 1e-12, computed, exact) <= 1);
    }
    BOOST_TEST(n_tried > 240U);
  });
}

BOOST_AUTO_TEST_SUITE_END()
