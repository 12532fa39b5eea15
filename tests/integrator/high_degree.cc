#include "integrator/flat/high_degree.h"

#include "support/cases.h"
#include "support/targets.h"
#include "support/worst.h"

using namespace nearbem::internal;

namespace
{
  /// Lagrange's polynomials on Chebyshev's points of the square, or on a triangle's lattice.
  SquarePolynomial lagrange_basis(const unsigned int degree, const bool triangle)
  {
    const std::vector<Vec2> points = SquarePolynomial::sample_points(degree);
    const auto factor = [degree](const unsigned int index, const double barycentric) {
      double product = 1;
      for (unsigned int m = 0; m < index; ++m)
        product *= (degree * barycentric - m) / (index - m);
      return product;
    };
    std::vector<double> samples;
    for (std::size_t q = 0; q < points.size(); ++q)
      for (unsigned int j = 0; j <= degree; ++j)
        for (unsigned int i = 0; i <= (triangle ? degree - j : degree); ++i)
        {
          const Vec2 p = 0.5 * (points[q] + Vec2{1, 1});
          if (triangle)
            samples.push_back(factor(i, p.x) * factor(j, p.y) *
                              factor(degree - i - j, 1 - p.x - p.y));
          else
            samples.push_back(q == j * (degree + 1) + i ? 1 : 0);
        }
    return {degree, static_cast<unsigned int>(samples.size() / points.size()), samples, 1e-13};
  }

  /// In the reference's terms. On a reversed cell u runs along the last edge.
  std::vector<testing::Polynomial> tables_of(const SquarePolynomial &shapes, const bool reversed)
  {
    std::vector<testing::Polynomial> tables(
        shapes.n_values,
        testing::Polynomial(shapes.degree + 1, std::vector<long double>(shapes.degree + 1)));
    for (unsigned int shape = 0; shape < shapes.n_values; ++shape)
      for (unsigned int i = 0; i <= shapes.degree; ++i)
        for (unsigned int j = 0; j <= shapes.degree && i + j <= shapes.total_degree; ++j)
          tables[shape][reversed ? j : i][reversed ? i : j] =
              (1U << (i + j)) * shapes.coefficient(i, j, shape);
    return tables;
  }

  Vec3 to_vec3(const testing::Xyz &p) { return {p[0], p[1], p[2]}; }

  /// A cell with its shape functions, for the closed form alone.
  struct Trial
  {
    Trial(testing::Random &random, const unsigned int index)
      : triangle(index % 10 < 3)
      , reversed(random.chance(0.5))
      , shapes(lagrange_basis(std::array{3, 4, 6, 2, 2, 3, 3, 4, 6, 8}[index % 10], triangle))
      , input(testing::random_case(random, !triangle))
      , corners{triangle ? 3U : 4U, {}}
    {
      for (unsigned int v = 0; v < corners.size; ++v)
      {
        corners.points[v] = to_vec3(input.vertices[v]);
        centre = centre + (1. / corners.size) * corners.points[v];
      }
    }

    double reach(HighDegreeForm &form) const
    {
      const FlatCell plane(corners);
      return form.reinit(corners, reversed, shapes, plane.contact_distance, 10 * plane.size);
    }

    /// The worst of all instruction sets.
    double error(HighDegreeForm &form, const IntegralSettings &settings) const
    {
      const auto exact = testing::polynomial_potentials(input, tables_of(shapes, reversed));
      const unsigned int n = n_components(settings.up_to);
      Shells shells;
      shells.centre = centre - corners.points[0];
      PointBatch batch;
      batch.sort({input.point.data(), 1}, corners.points[0], shells, 1e100, shapes.n_values * n);
      double worst = 0;
      testing::on_every_target([&] {
        form.evaluate(batch);
        std::vector<testing::Potentials> computed(shapes.n_values);
        for (unsigned int v = 0; v < shapes.n_values * n; ++v)
          computed[v / n][v % n] = batch.value(0, v);
        worst = testing::worse(
            worst, testing::error_over_promise(input, settings.tolerance, computed, exact, n));
      });
      return worst;
    }

    bool triangle;
    bool reversed;
    SquarePolynomial shapes;
    testing::Case input;
    Corners corners;
    Vec3 centre;
  };

  /// Runs the trials whose point is within reach. `at_reach` moves it to the end of that.
  void check_trials(const unsigned int seed, const unsigned int count, const bool at_reach)
  {
    testing::Random random(seed);
    double worst = 0;
    unsigned int n_tried = 0;
    for (unsigned int index = 0; index < count; ++index)
    {
      Trial trial(random, index);
      const IntegralSettings settings{trial.input.k, random.log_uniform(1e-14, 1e-3),
                                      std::array{UpTo::single_layer, UpTo::double_layer,
                                                 UpTo::single_gradient, UpTo::double_gradient,
                                                 UpTo::double_gradient}[index / 10 % 5]};
      HighDegreeForm form(settings);
      const double reach = trial.reach(form);
      if (at_reach)
      {
        const FlatCell plane(trial.corners);
        Vec3 away = to_vec3(random.direction());
        if (random.chance(0.5))
          away = plane.to_offset({away.x, away.y});
        const Vec3 point = trial.centre + (0.999 * reach / norm(away)) * away;
        trial.input.point = {point.x, point.y, point.z};
      }
      if (norm(to_vec3(trial.input.point) - trial.centre) >= reach)
        continue;

      ++n_tried;
      const double ratio = trial.error(form, settings);
      worst = testing::worse(worst, ratio);
      BOOST_TEST_INFO(describe(trial.input) << ", trial " << index << " at " << settings.tolerance);
      BOOST_TEST(ratio <= 1);
    }
    BOOST_TEST(n_tried > count / 5);
    BOOST_TEST_MESSAGE("largest error over the promise in " << n_tried << " cases: " << worst);
  }
} // namespace

BOOST_AUTO_TEST_SUITE(high_degree)

BOOST_AUTO_TEST_CASE(every_position_within_its_reach)
{
  check_trials(51, testing::with_effort(500), false);
}

BOOST_AUTO_TEST_CASE(at_the_end_of_its_reach) { check_trials(52, testing::with_effort(400), true); }

BOOST_AUTO_TEST_CASE(it_reaches_past_a_square_and_declines_what_it_cannot_keep)
{
  const auto reach = [](const unsigned int degree, const double width, const double k,
                        const double tolerance) {
    const Corners corners{4, {{{0, 0, 0}, {1, 0, 0}, {1, width, 0}, {0, width, 0}}}};
    return HighDegreeForm({k, tolerance, UpTo::double_gradient})
        .reinit(corners, false, lagrange_basis(degree, false), 0, 10);
  };
  BOOST_TEST(reach(2, 1, 1, 1e-9) > 2);
  BOOST_TEST(reach(3, 1, 1, 1e-9) > 1);
  BOOST_TEST(reach(4, 1, 1, 1e-6) > 1);
  BOOST_TEST(reach(3, 1e-4, 1, 1e-6) == 0);
  BOOST_TEST(reach(2, 1, 20, 1e-6) == 0);
  BOOST_TEST(reach(9, 1, 1, 1e-3) == 0);
}

BOOST_AUTO_TEST_SUITE_END()
