// The principal value of grad S and the finite part of grad D on cells that take the polar rule.
#include <nearbem/operator_blocks.h>

#include "adapters/cell_integrator.h"
#include "adapters/cell_reader.h"
#include "support/targets.h"
#include "support/worst.h"
#include "wide_cell.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/mapping_q.h>

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/legendre.hpp>

#include <numeric>

using namespace testing;

namespace
{
  /// Often the centre, on a diagonal or a line of bisection, or as near as 1e-6 to an edge.
  dealii::Point<2> point_inside(Random &random, const bool triangle)
  {
    const auto coordinate = [&random] {
      if (random.chance(0.3))
        return random.chance(0.4) ? 1e-6 : random.log_uniform(1e-6, 0.1);
      return random.chance(0.3) ? (random.chance(0.6) ? 0.5 : 0.25) : random.uniform(0.02, 0.98);
    };
    const double u = coordinate();
    if (random.chance(0.1))
      return triangle ? dealii::Point<2>(1. / 3, 1. / 3) : dealii::Point<2>(0.5, 0.5);
    if (random.chance(0.2))
      return triangle ? dealii::Point<2>(u / 2, u / 2) : dealii::Point<2>(u, u);
    const double v = random.chance(0.5) ? coordinate() : 1 - coordinate();
    return {u, triangle ? v * (1 - u) : v};
  }

  /// A lower bound on the distance to the edges, to a factor of about 2.
  double distance_to_edges(const Space &space, const dealii::Point<2> &p)
  {
    const auto [y, y_u, y_v] = WideCell(space).at(p[0], p[1]);
    Real least =
        std::min(std::min(p[0], 1 - p[0]) / norm(y_v), std::min(p[1], 1 - p[1]) / norm(y_u));
    if (space.mesh.begin_active()->n_vertices() == 3)
      least = std::min(least, (1 - p[0] - p[1]) / norm(y_u - y_v));
    return static_cast<double>(least * norm(cross(y_u, y_v)));
  }

  /// error_over_promise() for a point on a curved cell. That function measures the distance to the
  /// straight edges, so it is given a point of the flat cell that is as far from them.
  double error_on_cell(Case input,
                       const dealii::Point<2> &p,
                       const double tolerance,
                       const std::vector<Potentials> &computed,
                       const std::vector<Potentials> &exact,
                       const unsigned int n_components = 8)
  {
    const std::vector<Xyz> &v = input.vertices;
    const Wide first = Wide(v[1]) - Wide(v[0]);
    const Wide last = Wide(v.back()) - Wide(v[0]);
    const Wide twist = v.size() == 4 ? Wide(v[2]) - Wide(v[1]) - last : Wide();
    input.point = (Wide(v[0]) + p[0] * first + p[1] * (last + p[0] * twist)).rounded();
    return error_over_promise(input, tolerance, computed, exact, n_components);
  }

  /// One row of a collocation matrix times a density.
  Complex row_times(nearbem::OperatorBlocks &blocks,
                    const unsigned int row,
                    const std::vector<double> &density)
  {
    std::vector<unsigned int> columns(blocks.n());
    std::iota(columns.begin(), columns.end(), 0U);
    std::vector<Complex> entries(blocks.n());
    blocks(dealii::ArrayView<const unsigned int>(&row, 1), columns, entries.data());
    return std::inner_product(entries.begin(), entries.end(), density.begin(), Complex());
  }

  /// A discontinuous element whose support points are inside the cells.
  void use_gauss_points(Space &space, const unsigned int degree)
  {
    auto fe = std::make_unique<dealii::FE_DGQArbitraryNodes<2, 3>>(dealii::QGauss<1>(degree + 1));
    space.dofs.distribute_dofs(*fe);
    space.fe = std::move(fe);
  }
} // namespace

BOOST_AUTO_TEST_SUITE(gradients_on_cell)

BOOST_AUTO_TEST_CASE(flat_cells_agree_with_the_closed_form)
{
  using namespace nearbem::internal;
  Random random(31);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(300); ++trial)
  {
    const bool quad = trial % 5 >= 3;
    Case input = random_case(random, quad);
    const Space space(one_cell(input.vertices), trial % 5 % 3, false);
    input.point = to_xyz(space.place(space.mesh.begin_active(), point_inside(random, !quad)).first);
    const std::vector<Potentials> exact = compute(space, input, 1e-15);

    SurfaceCell cell = CellReader(*space.mapping, *space.fe).read(space.mesh.begin_active(), true);
    cell.flat = false;
    on_every_target([&] {
      const double tolerance = random.log_uniform(1e-11, 1e-3);
      const UpTo up_to = random.chance(0.3) ? UpTo::single_gradient : UpTo::double_gradient;
      CellIntegrator polar({input.k, tolerance, up_to, nearbem::Method::gauss}, {});
      polar.reinit(cell);
      polar.evaluate({input.point.data(), 1});
      std::vector<Potentials> computed(exact.size());
      for (unsigned int j = 0; j < exact.size(); ++j)
        for (unsigned int c = 0; c < n_components(up_to); ++c)
          computed[j][c] = polar.value(0, j, c);
      const double ratio =
          error_over_promise(input, tolerance, computed, exact, n_components(up_to));
      worst = worse(worst, ratio);
      BOOST_TEST_INFO(describe(input) << ", trial " << trial << " at " << tolerance);
      BOOST_TEST((ratio <= 1 && !polar.used_closed_form(0)), ratio);
    });
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(curved_cells_give_the_mean_of_the_two_limits)
{
  Random random(32);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(32); ++trial)
  {
    Case input;
    const unsigned int kind = trial % 4;
    const unsigned int degree =
        kind == 3 ? trial / 4 % 3 : std::array{0, 1, 2, 3, 0, 1, 5, 8}[trial / 4 % 8];
    const Space space(random_cell(random, kind, input.vertices), degree, false, kind >= 2 ? 2 : 1);
    const double size = space.mesh.begin_active()->diameter();
    input.k = random.chance(0.3) ? 0.
                                 : std::polar(random.log_uniform(0.1, 12) / size,
                                              random.chance(0.3) ? random.uniform(0, 1) : 0);
    const dealii::Point<2> p = point_inside(random, kind == 3);
    input.point = to_xyz(space.place(space.mesh.begin_active(), p).first);
    const std::vector<Potentials> exact = WideCell(space).mean_of_limits(
        input.k, p, 0.05 * std::min(distance_to_edges(space, p), size / (4 + 2 * degree)));

    for (const double tolerance : {1e-3, 1e-6, 1e-8, 1e-10})
      for (const unsigned int n : {5, 8})
      {
        const double ratio =
            error_on_cell(input, p, tolerance, compute(space, input, tolerance, n), exact, n);
        worst = worse(worst, ratio);
        BOOST_TEST_INFO(describe(input) << ", trial " << trial << " at " << tolerance);
        BOOST_TEST(ratio <= 1);
      }
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(curved_slivers_of_any_size_continue_the_values_beside_them)
{
  Random random(33);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(40); ++trial)
  {
    const bool triangle = trial % 2 == 0;
    const double radius = random.log_uniform(1e-35, 1e35);
    const double width = random.log_uniform(1e-3, 0.3);
    Case input{{{-0.3, 0, 1}, {0.3, 0, 1}, {0.25, width, 1}, {-0.2, 0.7 * width, 1}}};
    input.vertices.resize(triangle ? 3 : 4);
    for (Xyz &corner : input.vertices)
      corner = (radius * unit(Wide(corner))).rounded();
    input.k = random.uniform(0, 5) / radius;
    // A paraboloid has no length of its own, unlike the thresholds of deal.II's sphere.
    const auto lift = [radius](const double sign) {
      return [radius, sign](const Point &x) {
        return Point(x[0], x[1], x[2] + sign * (x[0] * x[0] + x[1] * x[1]) / radius);
      };
    };
    struct Paraboloid : dealii::ChartManifold<2, 3, 3>
    {
      std::unique_ptr<dealii::Manifold<2, 3>> clone() const override
      {
        return std::make_unique<Paraboloid>(*this);
      }
      Point pull_back(const Point &x) const override { return back(x); }
      Point push_forward(const Point &x) const override { return forth(x); }
      std::function<Point(const Point &)> back, forth;
    } paraboloid;
    paraboloid.back = lift(0.5);
    paraboloid.forth = lift(-0.5);
    Mesh mesh = one_cell(input.vertices);
    mesh.set_all_manifold_ids(0);
    mesh.set_manifold(0, paraboloid);
    const Space space(std::move(mesh), trial % 3, false, 2);

    const dealii::Point<2> p{random.uniform(0.1, 0.45), random.uniform(0.1, 0.45)};
    const auto [point, normal] = space.place(space.mesh.begin_active(), p);
    constexpr int n_heights = 6;
    std::vector<Potentials> mean(space.fe->n_dofs_per_cell());
    for (int m = 0; m < n_heights; ++m)
      for (const double side : {-0.1, 0.1})
      {
        input.point = to_xyz(point + std::ldexp(side * distance_to_edges(space, p), -m) * normal);
        const std::vector<Potentials> beside = compute(space, input, 1e-12);
        for (std::size_t v = 0; v < 8 * mean.size(); ++v)
          mean[v / 8][v % 8] +=
              static_cast<double>(extrapolation_weight(m, n_heights) / 2) * beside[v / 8][v % 8];
      }
    input.point = to_xyz(point);
    const double ratio = error_on_cell(input, p, 1e-8, compute(space, input, 1e-8), mean);
    worst = worse(worst, ratio);
    BOOST_TEST_INFO(describe(input) << ", trial " << trial);
    BOOST_TEST(ratio <= 1);
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(on_edges_and_vertices_only_the_gradients_are_nan)
{
  Random random(34);
  for (unsigned int kind = 0; kind < 4; ++kind)
  {
    Case input{{}, {}, 2.};
    const Space space(random_cell(random, kind, input.vertices), std::array{3, 8, 1, 2}[kind], true,
                      2);
    for (const dealii::Point<2> &p : std::vector<dealii::Point<2>>{
             {0, 0}, {1, 0}, {0, 0.37}, {0.5, 0}, {0.41, kind == 3 ? 0.59 : 1}})
    {
      input.point = to_xyz(space.place(space.mesh.begin_active(), p).first);
      std::vector<Potentials> expected = WideCell(space).potentials(input.k, p, nullptr);
      for (Potentials &shape : expected)
        std::fill(shape.begin() + 2, shape.end(), Complex(NAN, NAN));
      for (const unsigned int n : {5, 8})
        BOOST_TEST(error_on_cell(input, p, 1e-10, compute(space, input, 1e-10, n), expected, n) <=
                   1);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_hypersingular_operator_of_a_constant_vanishes_on_a_closed_surface)
{
  const auto check = [](const Space &space) {
    auto H = nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                  nearbem::hypersingular(0., 1e-10));
    for (unsigned int row = 0; row < H.m(); row += 5)
    {
      // The cell's own part is what the others have to cancel.
      Complex diagonal;
      const dealii::ArrayView<const unsigned int> own(&row, 1);
      H(own, own, &diagonal);
      BOOST_TEST(std::abs(row_times(H, row, std::vector(H.n(), 1.))) < 1e-10 * std::abs(diagonal));
    }
  };
  check(Space(quad_sphere(0), 0, false, 4));

  Mesh triangles = icosphere(1);
  triangles.set_all_manifold_ids(0);
  triangles.set_manifold(0, dealii::SphericalManifold<2, 3>());
  check(Space(std::move(triangles), 0, false, 2));

  const auto warp = [](const Point &x) {
    return Point(x[0] + 0.3 * x[1] * x[2], 0.7 * x[1] + 0.2 * x[0] * x[0], x[2]);
  };
  Space warped(polygons_of(quad_sphere(1), warp).mesh(), 2, false);
  use_gauss_points(warped, 2);
  check(warped);

  // Turned inside out, the cells keep their vertices and change their normals.
  Mesh flipped = quad_sphere(1);
  flipped.flip_all_direction_flags();
  check(Space(std::move(flipped), 0, false, 2));
}

BOOST_AUTO_TEST_CASE(spherical_harmonics_have_their_eigenvalues)
{
  constexpr double k = 1.7;
  Space space(quad_sphere(2), 0, false, 8);
  use_gauss_points(space, 8);
  const std::vector<Point> points = space.support_points();
  const auto [place, normal] = space.place(space.mesh.begin_active(), {0.5, 0.5});
  auto H = nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                nearbem::hypersingular(k, 1e-8));
  auto K = nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                nearbem::adjoint_double_layer(k, 1e-8));
  for (unsigned int n = 0; n < 3; ++n)
  {
    const auto hankel = [](const unsigned int m) {
      return Complex(boost::math::sph_bessel(m, k), boost::math::sph_neumann(m, k));
    };
    const Complex h = hankel(n);
    const Complex slope = (n / k) * h - hankel(n + 1);
    const Complex of_H = Complex(0, k * k * k) * slope.real() * slope;
    const Complex of_K = Complex(0, std::copysign(k * k / 2, place * normal)) *
                         (slope.real() * h + h.real() * slope);

    std::vector<double> harmonic;
    harmonic.reserve(points.size());
    for (const Point &x : points)
      harmonic.push_back(boost::math::legendre_p(static_cast<int>(n), x * Point(0.36, 0.48, 0.8)));
    // The bounds are those of the element and the mapping, which follow the sphere only so well.
    for (const unsigned int row : {0U, 40U, 1234U, 5000U})
    {
      BOOST_TEST(std::abs(row_times(H, row, harmonic) - of_H * harmonic[row]) < 1e-6);
      BOOST_TEST(std::abs(row_times(K, row, harmonic) - of_K * harmonic[row]) < 1e-8);
    }
  }
}

BOOST_AUTO_TEST_SUITE_END()
