#include <nearbem/matrix_creator.h>

#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/diagonal_matrix.h>
#include <deal.II/lac/solver_cg.h>

#include <valarray>

using namespace testing;
using namespace nearbem;

namespace
{
  using Values = std::valarray<Complex>;
  using Matrix = dealii::FullMatrix<Complex>;

  template <typename Number = Complex>
  dealii::FullMatrix<Number>
  matrix_of(const Space &test, const Space &trial, const BoundaryOperator &op)
  {
    dealii::FullMatrix<Number> matrix;
    create_matrix(OperatorBlocks::galerkin(*test.mapping, test.dofs, trial.dofs, op), matrix);
    return matrix;
  }

  /// Bisects until a Gauss rule agrees with itself on the halves. `f` takes all nodes of a rule.
  Values bisect(const std::function<std::vector<Values>(const std::vector<double> &)> &f,
                const double from,
                const double to,
                const double tolerance,
                Values whole = {})
  {
    static const dealii::QGauss<1> gauss(8);
    const auto rule = [&](const double a, const double b) {
      std::vector<double> nodes;
      for (const dealii::Point<1> &p : gauss.get_points())
        nodes.push_back(a + (b - a) * p[0]);
      const std::vector<Values> values = f(nodes);
      Values sum(values[0].size());
      for (unsigned int q = 0; q < gauss.size(); ++q)
        sum += values[q] * Complex((b - a) * gauss.weight(q));
      return sum;
    };
    const double middle = (from + to) / 2;
    const Values left = rule(from, middle);
    const Values right = rule(middle, to);
    double difference = whole.size() == 0 || to - from > 0.1 ? HUGE_VAL : 0;
    for (std::size_t i = 0; i < whole.size(); ++i)
      difference = worse(difference, std::abs(left[i] + right[i] - whole[i]));
    // A NaN would never meet the tolerance. It is passed up, and fails the comparison.
    if (difference < tolerance || std::isinf(worst_of(Values(left + right))))
      return left + right;
    return bisect(f, from, middle, tolerance, left) + bisect(f, middle, to, tolerance, right);
  }

  /// S, D and the adjoint of two triangles with linear functions, by nested bisection. It knows
  /// nothing of where the singularities are, and takes the adjoint from the gradient.
  Values by_bisection(const std::vector<Xyz> &test,
                      const Space &trial,
                      const Complex k,
                      const double tolerance)
  {
    PotentialValues values(*trial.mapping, *trial.fe, k, flags_for(5), 1e-12);
    values.reinit(trial.dofs.begin_active());
    const Point origin = to_point(test[0]);
    const dealii::Tensor<1, 3> a = to_point(test[1]) - origin;
    const dealii::Tensor<1, 3> b = to_point(test[2]) - origin;
    const dealii::Tensor<1, 3> area = dealii::cross_product_3d(a, b);
    const auto line = [&](const double v, const std::vector<double> &nodes) {
      std::vector<Point> points(nodes.size());
      std::transform(nodes.begin(), nodes.end(), points.begin(),
                     [&](const double t) { return origin + t * (1 - v) * a + v * b; });
      values.evaluate(points);
      std::vector<Values> result(nodes.size(), Values(27));
      for (const unsigned int q : values.point_indices())
        for (unsigned int entry = 0; entry < 9; ++entry)
        {
          const double weight =
              (1 - v) * std::array{(1 - nodes[q]) * (1 - v), nodes[q] * (1 - v), v}[entry / 3];
          result[q][entry] = weight * area.norm() * values.single_layer(entry % 3, q);
          result[q][9 + entry] = weight * area.norm() * values.double_layer(entry % 3, q);
          result[q][18 + entry] = weight * (values.single_layer_gradient(entry % 3, q) * area);
        }
      return result;
    };
    // The substitution takes the logarithm at the ends, which bisection alone would follow to
    // rounding.
    const auto smoothed = [](const auto &f) {
      return [f](std::vector<double> nodes) {
        const std::vector<double> plain = nodes;
        for (double &t : nodes)
          t = t * t * (3 - 2 * t);
        std::vector<Values> result = f(nodes);
        for (std::size_t q = 0; q < nodes.size(); ++q)
          result[q] *= 6 * plain[q] * (1 - plain[q]);
        return result;
      };
    };
    const auto lines = [&](const std::vector<double> &heights) {
      std::vector<Values> result(heights.size());
      for (std::size_t i = 0; i < heights.size(); ++i)
        result[i] = bisect(
            smoothed([&](const std::vector<double> &nodes) { return line(heights[i], nodes); }), 0,
            1, tolerance);
      return result;
    };
    return bisect(smoothed(lines), 0, 1, tolerance);
  }

  double largest_difference(const Matrix &a, const Matrix &b, const bool transposed)
  {
    double largest = 0;
    double size = 0;
    for (unsigned int i = 0; i < a.m(); ++i)
      for (unsigned int j = 0; j < a.n(); ++j)
      {
        largest = worse(largest, std::abs(a(i, j) - (transposed ? b(j, i) : b(i, j))));
        size = worse(size, std::abs(a(i, j)));
      }
    return largest / size;
  }

  /// A box whose flat quadrilaterals are not parallelograms.
  Mesh skewed_quads()
  {
    Polygons polygons = box({1, 1, 1}, {2, 2, 2}, false);
    for (Point &p : polygons.vertices)
      for (unsigned int d = 0; d < 3; ++d)
        p[d] += p[d] == 0.5 ? 0.1 * std::sin(5 * p[(d + 1) % 3] + 3 * p[(d + 2) % 3] + d) : 0;
    return polygons.mesh();
  }
} // namespace

BOOST_AUTO_TEST_SUITE(galerkin)

BOOST_AUTO_TEST_CASE(self_integrals_have_their_known_values)
{
  for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10})
  {
    for (const double height : {0.8, 0.1, 1e-3})
    {
      const Space triangle(one_cell({{0, 0, 0}, {1, 0, 0}, {0.3, height, 0}}), 0, false);
      const std::array sides{1., std::hypot(0.3, height), std::hypot(0.7, height)};
      double exact = 0;
      for (const double side : sides)
        exact -= height * height / (12 * M_PI * side) *
                 std::log1p(-2 * side / (sides[0] + sides[1] + sides[2]));
      BOOST_TEST(std::abs(matrix_of(triangle, triangle, single_layer(0., tolerance))(0, 0) / exact -
                          1.) < tolerance);
    }
    const Space square(one_cell({{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}), 0, false);
    BOOST_TEST(std::abs(matrix_of(square, square, single_layer(0., tolerance))(0, 0) * M_PI /
                            (std::asinh(1.) - (std::sqrt(2.) - 1) / 3) -
                        1.) < tolerance);
  }
}

BOOST_AUTO_TEST_CASE(touching_wedge_and_thin_gap_pairs)
{
  const std::vector<Xyz> base{{0, 0, 0}, {1, 0, 0}, {0.3, 0.8, 0}};
  std::vector<std::vector<Xyz>> others{base,
                                       {{1, 0, 0}, {0, 0, 0}, {0.6, -0.7, 0}},
                                       {{1, 0, 0}, {0, 0, 0}, {0.6, -0.1, 0.7}},
                                       {{0, 0, 0}, {-0.9, 0.2, 0.1}, {-0.3, -0.8, 0.3}},
                                       {{1, 0, 0}, {0, 0, 0}, {0.6, 0.9, 0.063}},
                                       {{1, 0, 0}, {0, 0, 0}, {0.3, 0.8, 0.002}},
                                       {{0, 0, 0}, {0.9, 0.5, 0.02}, {-0.2, 0.9, 0.03}},
                                       {{0.5, 0, 0}, {0, 0, 0}, {0.2, -0.1, 0.4}},
                                       {{0, 0, 1e-3}, {0.3, 0.8, 1e-3}, {1, 0, 1e-3}},
                                       {{0, 0, 1e-6}, {0.3, 0.8, 1e-6}, {1, 0, 1e-6}},
                                       {{-0.1, 0.4, 1e-3}, {0.9, 0.6, 1e-3}, {0.5, -0.3, 1e-3}},
                                       {{0.4, 0.3, 0.01}, {0.9, 0.6, 0.7}, {0.1, 0.1, 0.8}}};
  Random random(6);
  for (unsigned int trial = 0; trial < with_effort(12); ++trial)
  {
    const auto above = [&] {
      return Xyz{random.uniform(-1, 1.5), random.uniform(-1, 1.5), random.log_uniform(0.02, 1)};
    };
    others.push_back(
        {trial % 3 < 2 ? base[1] : above(), trial % 3 < 1 ? base[0] : above(), above()});
  }

  const Complex k(1.5, 0.2);
  const Space test(one_cell(base), 1, false);
  double worst = 0;
  for (const std::vector<Xyz> &other : others)
  {
    const Space trial(one_cell(other), 1, false);
    double farthest = 0;
    for (unsigned int pair = 0; pair < 9; ++pair)
      farthest = std::max(farthest, to_point(base[pair / 3]).distance(to_point(other[pair % 3])));
    const double areas = 0.2 * dealii::cross_product_3d(to_point(other[1]) - to_point(other[0]),
                                                        to_point(other[2]) - to_point(other[0]))
                                   .norm();
    const double floor = areas / (4 * M_PI * farthest);
    const Values exact = by_bisection(base, trial, k, 2e-10 * floor);
    for (const double tolerance : {1e-4, 1e-6, 1e-8})
    {
      const std::array operators{single_layer(k, tolerance), double_layer(k, tolerance),
                                 adjoint_double_layer(k, tolerance)};
      for (unsigned int op = 0; op < 3; ++op)
      {
        const Matrix matrix = matrix_of(test, trial, operators[op]);
        double ratio = 0;
        for (unsigned int entry = 0; entry < 9; ++entry)
          ratio =
              worse(ratio, std::abs(matrix(entry / 3, entry % 3) - exact[9 * op + entry]) /
                               (tolerance * floor * (op == 0 ? 1 : 1 / farthest + std::abs(k))));
        worst = worse(worst, ratio);
        BOOST_TEST_INFO(describe({other, {}, k}) << ", operator " << op << " at " << tolerance);
        BOOST_TEST(ratio <= 1);
      }
    }
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(symmetries)
{
  const std::array<std::function<Mesh()>, 4> meshes{
      {[] { return icosphere(1); }, [] { return wedge(4); }, thin_box, skewed_quads}};
  for (const auto &make_mesh : meshes)
  {
    constexpr double tolerance = 1e-8;
    const Complex k(2, 0.3);
    const Space linear(make_mesh(), 1, true);
    const Space constant(make_mesh(), 0, false);
    const Matrix S = matrix_of(constant, constant, single_layer(k, tolerance));
    const Matrix H = matrix_of(linear, linear, hypersingular(k, tolerance));
    const std::array differences{
        largest_difference(S, S, true), largest_difference(H, H, true),
        largest_difference(matrix_of(constant, linear, double_layer(k, tolerance)),
                           matrix_of(linear, constant, adjoint_double_layer(k, tolerance)), true)};
    BOOST_TEST_MESSAGE("asymmetry at " << tolerance << ": " << differences[0] << ' '
                                       << differences[1] << ' ' << differences[2]);
    for (const double difference : differences)
      BOOST_TEST(difference < tolerance);
  }
}

BOOST_AUTO_TEST_CASE(calderons_identities_hold_for_a_linear_field)
{
  // u is in the linear space and its flux q in the constant one, so with outward normals
  // S q - D u = u / 2 and K' q - H u = q / 2 hold without any error of discretisation.
  const std::array<std::function<Mesh()>, 5> meshes{
      {[] { return icosphere(1); }, [] { return wedge(4); }, thin_box,
       [] {
         return box({1, 2, 1}, {1, 3, 2}, false).mesh();
       },
       skewed_quads}};
  for (std::size_t m = 0; m < meshes.size(); ++m)
  {
    constexpr double tolerance = 1e-8;
    const Space linear(meshes[m](), 1, true);
    const Space constant(meshes[m](), 0, false);
    const Point slope(0.3, -0.5, 0.8);
    dealii::Vector<double> u(linear.dofs.n_dofs());
    dealii::Vector<double> q(constant.dofs.n_dofs());
    dealii::Vector<double> first(q.size());
    dealii::Vector<double> second(u.size());
    dealii::FEValues<2, 3> values(*linear.mapping, *linear.fe,
                                  linear.fe->reference_cell().is_simplex()
                                      ? dealii::Quadrature<2>(dealii::QGaussSimplex<2>(3))
                                      : dealii::Quadrature<2>(dealii::QGauss<2>(3)),
                                  dealii::update_values | dealii::update_quadrature_points |
                                      dealii::update_normal_vectors | dealii::update_JxW_values);
    double volume = 0;
    for (const auto &cell : linear.dofs.active_cell_iterators())
    {
      values.reinit(cell);
      q[cell->active_cell_index()] = slope * values.normal_vector(0);
      for (const unsigned int p : values.quadrature_point_indices())
      {
        volume += values.quadrature_point(p) * values.normal_vector(p) * values.JxW(p);
        first[cell->active_cell_index()] += slope * values.quadrature_point(p) * values.JxW(p);
        for (const unsigned int v : cell->vertex_indices())
        {
          u[cell->vertex_dof_index(v, 0)] = slope * cell->vertex(v);
          second[cell->vertex_dof_index(v, 0)] +=
              values.shape_value(v, p) * q[cell->active_cell_index()] * values.JxW(p);
        }
      }
    }
    const std::array sizes{worst_of(first), worst_of(second)};
    first *= volume > 0 ? -0.5 : 0.5;
    second *= volume > 0 ? -0.5 : 0.5;
    u *= -1;
    matrix_of<double>(constant, constant, single_layer(0., tolerance)).vmult_add(first, q);
    matrix_of<double>(constant, linear, double_layer(0., tolerance)).vmult_add(first, u);
    matrix_of<double>(linear, constant, adjoint_double_layer(0., tolerance)).vmult_add(second, q);
    matrix_of<double>(linear, linear, hypersingular(0., tolerance)).vmult_add(second, u);
    BOOST_TEST_CONTEXT("mesh " << m)
    {
      BOOST_TEST(worst_of(first) < tolerance * sizes[0]);
      BOOST_TEST(worst_of(second) < tolerance * sizes[1]);
    }
  }
}

BOOST_AUTO_TEST_CASE(every_instruction_set_gives_the_same_matrix)
{
  const Space space(icosphere(1), 1, true);
  const BoundaryOperator op{{{1., {0, 0.5}}}, {{{0, -2}, 1.}}, 2., 1e-4};
  const Matrix exact = matrix_of(space, space, {op.test_weights, op.layer_weights, 2., 1e-9});
  on_every_target(
      [&] { BOOST_TEST(largest_difference(matrix_of(space, space, op), exact, false) < 1e-4); });
}

BOOST_AUTO_TEST_CASE(the_capacitance_of_the_unit_cube)
{
  // Galerkin's value is a lower bound. Grading towards the edges gives it the order 3.
  std::vector<double> errors;
  for (const unsigned int n : {4, 8, 16})
  {
    Polygons cube = box({1, 1, 1}, {n, n, n}, false);
    for (Point &p : cube.vertices)
      for (unsigned int d = 0; d < 3; ++d)
        p[d] = p[d] < 0.5 ? 4 * std::pow(p[d], 3) : 1 - 4 * std::pow(1 - p[d], 3);
    const Space space(cube.mesh(), 0, false);
    dealii::FullMatrix<double> S;
    create_galerkin_matrix(*space.mapping, space.dofs, single_layer(0., 1e-7), S);
    dealii::Vector<double> areas(S.m());
    for (const auto &cell : space.mesh.active_cell_iterators())
      areas[cell->active_cell_index()] =
          cell->vertex(0).distance(cell->vertex(1)) * cell->vertex(0).distance(cell->vertex(2));
    dealii::Vector<double> charge(S.m());
    dealii::SolverControl control(2000, 1e-11);
    dealii::DiagonalMatrix<dealii::Vector<double>> jacobi(charge);
    for (unsigned int i = 0; i < S.m(); ++i)
      jacobi.get_vector()[i] = 1 / S(i, i);

    dealii::SolverCG<dealii::Vector<double>>(control).solve(S, charge, areas, jacobi);
    errors.push_back(0.660678 - charge * areas / (4 * M_PI));
    BOOST_TEST_MESSAGE(S.m() << " cells: " << std::setprecision(7) << 0.660678 - errors.back());
  }
  BOOST_TEST(errors[2] > 0);
  BOOST_TEST(errors[2] < 3e-5);
  BOOST_TEST(errors[0] > 5 * errors[1]);
  BOOST_TEST(errors[1] > 5 * errors[2]);
}

BOOST_AUTO_TEST_SUITE_END()
