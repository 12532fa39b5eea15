// The potentials of data that is not a finite element function.
#include <nearbem/matrix_creator.h>

#include "support/cases.h"
#include "support/messages.h"
#include "support/potentials.h"
#include "support/worst.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/base/function_lib.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/grid/manifold_lib.h>

using namespace testing;
using namespace nearbem;

namespace
{
  using Normal = dealii::Tensor<1, 3>;

  /// Closed surfaces with outward normals round the point (0.5, 0.5, 0.5).
  Space closed_surface(const unsigned int kind)
  {
    if (kind < 2)
      return {box({1, 1, 1}, {2, 1, 3}, kind == 0).mesh(), 0, false};
    const Point centre(0.5, 0.5, 0.5);
    Mesh mesh = polygons_of(kind == 2 ? icosphere(1) : quad_sphere(1), [&](const Point &p) {
                  return centre + 0.5 * p;
                }).mesh();
    mesh.set_all_manifold_ids(0);
    mesh.set_manifold(0, dealii::SphericalManifold<2, 3>(centre));
    return {std::move(mesh), 0, false, kind == 4 ? 1U : 2U};
  }

} // namespace

BOOST_AUTO_TEST_SUITE(functions)

BOOST_AUTO_TEST_CASE(greens_formula_holds_to_the_tolerance)
{
  // For the field u of a source inside, D u - S du/dn is u outside, u / 2 on the wall and 0 inside.
  Random random(41);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(10); ++trial)
  {
    const Space space = closed_surface(trial % 5);
    const auto cell = std::next(space.mesh.begin_active(), static_cast<int>(trial % 7));
    const double depth = trial / 5 % 2 == 0 ? 0.25 : random.log_uniform(1e-3, 3e-2);
    const auto [over_source, outward] = space.place(cell, {0.3, 0.35});
    const Point source = over_source - depth * outward;
    const Complex k(random.log_uniform(0.1, 10), random.chance(0.3) ? 0.5 : 0);
    const double tolerance = random.log_uniform(1e-10, 1e-4);

    // The second foot is where a cell would be cut first.
    std::vector<Point> points;
    std::vector<double> shares;
    for (const dealii::Point<2> &reference :
         {dealii::Point<2>(0.31, 0.33),
          dealii::Point<2>(0.5, cell->n_vertices() == 4 ? 0.5 : 0.25)})
      for (const double height : {0., -1e-4, 1e-3, 0.3, 5.})
      {
        const auto [foot, normal] = space.place(cell, reference);
        points.push_back(foot + height * normal);
        shares.push_back(height == 0 ? 0.5 : (height > 0 ? 1 : 0));
      }

    const auto trace = [&](const Point &y, const Normal &) { return green(k, y - source); };
    const auto flux = [&](const Point &y, const Normal &n) {
      return green_slope(k, y - source, n);
    };
    std::array<std::vector<Complex>, 2> values;
    std::array<std::vector<dealii::Tensor<1, 3, Complex>>, 2> gradients;
    evaluate_potential(*space.mapping, space.mesh, double_layer(k, tolerance), trace, points,
                       values[0]);
    evaluate_potential(*space.mapping, space.mesh, single_layer(k, tolerance), flux, points,
                       values[1]);
    evaluate_potential_gradient(*space.mapping, space.mesh, double_layer(k, tolerance), trace,
                                points, gradients[0]);
    evaluate_potential_gradient(*space.mapping, space.mesh, single_layer(k, tolerance), flux,
                                points, gradients[1]);
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      // The error is against the field at the point, so a peak must not spoil it elsewhere.
      const Normal r = points[i] - source;
      const double size = 1 / (4 * M_PI * r.norm());
      double ratio =
          std::abs(values[0][i] - values[1][i] - shares[i] * green(k, r)) / (tolerance * size);
      for (unsigned int d = 0; d < 3; ++d)
        ratio = worse(ratio, std::abs(gradients[0][i][d] - gradients[1][i][d] -
                                      shares[i] * green_slope(k, r, Point::unit_vector(d))) /
                                 (tolerance * size * (1 / r.norm() + std::abs(k))));
      worst = worse(worst, ratio);
      BOOST_TEST(ratio <= 1, ratio << " in trial " << trial << " at point " << i << ", depth "
                                   << depth << ", tolerance " << tolerance);
    }
  }
  BOOST_TEST_MESSAGE("largest error over the tolerance: " << worst);
}

BOOST_AUTO_TEST_CASE(a_function_has_a_potential_for_each_component)
{
  // The position is the sum of the vertices times their linear functions.
  const Space space(icosphere(0), 1, true);
  const dealii::FunctionFromFunctionObjects<3> position(
      {[](const Point &p) { return p[0]; }, [](const Point &p) { return p[1]; },
       [](const Point &p) { return 1e-20 * p[2]; }});
  PotentialValues of_shapes(*space.mapping, *space.fe, 2., all_flags, 1e-11);
  const PotentialValues original(*space.mapping, position, 2., all_flags, 1e-11);
  PotentialValues of_function(original);
  const auto cell = space.dofs.begin_active();
  const std::vector<Point> points{space.place(cell, {0.2, 0.3}).first, {3, 1, 2}};
  for (PotentialValues *values : {&of_shapes, &of_function})
  {
    values->reinit(cell);
    values->evaluate(points);
  }
  BOOST_TEST(of_function.used_closed_form(0));
  for (unsigned int i = 0; i < 2; ++i)
  {
    const std::vector<Potentials> parts = read(of_shapes, i);
    const std::vector<Potentials> computed = read(of_function, i);
    BOOST_REQUIRE(computed.size() == 3U);
    for (unsigned int c = 0; c < 3; ++c)
      for (unsigned int quantity = 0; quantity < 8; ++quantity)
      {
        Complex exact = 0;
        for (const unsigned int v : cell->vertex_indices())
          exact += cell->vertex(v)[c] * parts[v][quantity];
        BOOST_TEST(std::abs(computed[c][quantity] * (c == 2 ? 1e20 : 1) - exact) < 1e-11);
      }
  }
}

BOOST_AUTO_TEST_CASE(data_that_is_only_rounding_and_data_that_jumps_between_cells)
{
  // A flow along four walls of a tilted box passes straight through it.
  const Normal along({0.36, 0.48, 0.8});
  const Normal across({0.8, -0.6, 0});
  const Space space(polygons_of(box({1, 1, 1}, {2, 2, 1}, false).mesh(),
                                [&](const Point &p) {
                                  return Point(30, 20, 10) + (p[0] + 0.2 * p[0] * p[1]) * across +
                                         p[1] * dealii::cross_product_3d(along, across) +
                                         p[2] * along;
                                })
                        .mesh(),
                    0, false);
  const std::vector<Point> inside{Point(30, 20, 10) +
                                  0.3 * (across + along + dealii::cross_product_3d(along, across))};
  const auto potentials = [&](const BoundaryOperator &op, const SurfaceFunction &data) {
    std::vector<double> values;
    evaluate_potential(*space.mapping, space.mesh, op, data, inside, values);
    return values.at(0);
  };
  const auto potential = [&](const Point &y, const Normal &) {
    return (y - Point(30, 20, 10)) * along;
  };
  const auto flux = [&](const Point &, const Normal &n) { return n * along; };
  const double sum =
      potentials(single_layer(0., 1e-10), flux) - potentials(double_layer(0., 1e-10), potential);
  BOOST_TEST(std::abs(sum - 0.3) < 1e-10);
  const auto harmonic = [](const Point &y, const Normal &) {
    return std::exp(y[0] - 30) * std::sin(y[1]);
  };
  const auto its_flux = [](const Point &y, const Normal &n) {
    return std::exp(y[0] - 30) * (n[0] * std::sin(y[1]) + n[1] * std::cos(y[1]));
  };
  BOOST_TEST(std::abs(potentials(single_layer(0., 1e-15), its_flux) -
                      potentials(double_layer(0., 1e-15), harmonic) - harmonic(inside[0], {})) <
             1e-12);
  BOOST_TEST(potentials(single_layer(0.), dealii::Functions::ZeroFunction<3>()) == 0);

  const unsigned int n_threads = dealii::MultithreadInfo::n_threads();
  dealii::MultithreadInfo::set_thread_limit(1);
  BOOST_TEST(potentials(single_layer(0., 1e-10), flux) -
                 potentials(double_layer(0., 1e-10), potential) ==
             sum);
  dealii::MultithreadInfo::set_thread_limit(n_threads);
}

BOOST_AUTO_TEST_CASE(what_has_no_potential_is_refused)
{
  const Space space(one_cell({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}), 0, false);
  std::vector<double> values{7};
  const auto evaluate = [&](const SurfaceFunction &data,
                            const BoundaryOperator &op = single_layer(0.)) {
    evaluate_potential(*space.mapping, space.mesh, op, data, {{0, 0, 1}}, values);
  };
  BOOST_CHECK_EXCEPTION(
      evaluate([](const Point &y, const Normal &) { return y[0] + y[1] > 0.7 ? 1. : 0.; }),
      ExcNotConverged, mentions("smooth"));
  BOOST_CHECK_THROW(
      evaluate([](const Point &y, const Normal &) { return std::abs(y[0] - y[1] - 0.1); }),
      ExcNotConverged);
  BOOST_CHECK_EXCEPTION(
      evaluate([](const Point &y, const Normal &) { return y[0] > 0.5 ? HUGE_VAL : 0.; }),
      ExcNonFiniteInput, mentions("inf"));
  BOOST_CHECK_THROW(evaluate([](const Point &, const Normal &) { return Complex(0, 1); }),
                    ExcBadInput);
  const dealii::Functions::ConstantFunction<3> one(1.);
  BOOST_CHECK_THROW(evaluate(one, single_layer(0.) + hypersingular(0.)), ExcBadInput);
  BOOST_TEST(values == std::vector<double>{7});
  std::vector<Normal> gradients;
  BOOST_CHECK_THROW(evaluate_potential_gradient(*space.mapping, space.mesh, single_layer(0.), one,
                                                {{0.5, 0, 0}}, gradients),
                    ExcUnsupportedIntegral);
}

BOOST_AUTO_TEST_SUITE_END()
