#include <nearbem/hierarchical_matrix.h>
#include <nearbem/matrix_creator.h>

#include "support/cases.h"
#include "support/meshes.h"
#include "support/targets.h"
#include "support/worst.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/thread_management.h>
#include <deal.II/lac/linear_operator.h>

#include <future>

using namespace testing;
using nearbem::HierarchicalMatrix;
using nearbem::OperatorBlocks;

namespace
{
  using Column = HierarchicalMatrix::VectorType;

  Column random_column(const std::size_t size, const unsigned int seed)
  {
    Random random(seed);
    Column x(size);
    for (Complex &value : x)
      value = {random.uniform(-1, 1), random.uniform(-1, 1)};
    return x;
  }

  /// The tolerance bounds each block in the Frobenius norm, and so the whole matrix, whose error
  /// that of a product with a random vector shows. A row with small entries may have more, but a
  /// part that the crosses had missed would be far beyond the ten times that the matrix accepts.
  void check_compression(const HierarchicalMatrix &matrix,
                         const dealii::FullMatrix<Complex> &exact,
                         const double tolerance)
  {
    const Column x = random_column(exact.n(), 1);
    Column error;
    matrix.vmult(error, x);
    error *= -1;
    exact.vmult_add(error, x);
    const double mean = x.l2_norm() / std::sqrt(x.size());
    double worst_row = 0;
    double squares = 0;
    for (unsigned int i = 0; i < exact.m(); ++i)
    {
      const double row =
          std::accumulate(&exact(i, 0), &exact(i, 0) + exact.n(), 0.,
                          [](const double sum, const Complex &a) { return sum + std::norm(a); });
      squares += row;
      worst_row = worse(worst_row, std::abs(error[i]) / (mean * std::sqrt(row)));
    }
    const double whole = error.l2_norm() / (mean * std::sqrt(squares));
    BOOST_TEST_MESSAGE("over the tolerance: whole " << whole / tolerance << ", worst row "
                                                    << worst_row / tolerance);
    BOOST_TEST(whole < tolerance);
    BOOST_TEST(worst_row < 10 * tolerance);
    BOOST_TEST(matrix.compression_error() > whole / 10);
  }
} // namespace

BOOST_AUTO_TEST_SUITE(compression)

BOOST_AUTO_TEST_CASE(flat_faces_hide_nothing_from_the_crosses)
{
  Polygons plate;
  plate.add_grid({{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}}, 36, 30, true);
  plate.add_grid({{{1, 0, 0}, {1, 0, 0.03}, {1, 1, 0.03}, {1, 1, 0}}}, 1, 30, true);
  for (const Polygons &body : {box({1, 1, 1}, {14, 14, 14}), box({1, 1, 0.001}, {24, 24, 1}),
                               box({3, 0.2, 0.05}, {70, 7, 2}), plate})
    for (const nearbem::BoundaryOperator &op :
         {nearbem::double_layer(0., 1e-8), nearbem::double_layer(8., 1e-8),
          nearbem::adjoint_double_layer(8., 1e-8), nearbem::hypersingular(8., 1e-8)})
    {
      const Space space(body.mesh(), 0, false);
      const OperatorBlocks blocks = OperatorBlocks::collocation(*space.mapping, space.dofs, op);
      dealii::FullMatrix<Complex> exact;
      nearbem::create_matrix(blocks, exact);
      for (const double tolerance : {1e-4, 1e-7})
      {
        const HierarchicalMatrix matrix(blocks, tolerance);
        check_compression(matrix, exact, tolerance);
        BOOST_TEST(matrix.memory_consumption() <
                   exact.memory_consumption() / (tolerance > 1e-6 ? 3 : 1));
      }
    }
}

BOOST_AUTO_TEST_CASE(galerkin_and_field_points_and_any_units)
{
  for (const double unit : {1., 1e-15})
  {
    const Space space(polygons_of(icosphere(3), [unit](const Point &p) { return p * unit; }).mesh(),
                      1, true);
    Random random(2);
    std::vector<Point> points(1003);
    for (Point &point : points)
      point = to_point(random.direction()) * (unit * random.uniform(1, 3));
    for (const OperatorBlocks &blocks :
         {OperatorBlocks::galerkin(*space.mapping, space.dofs, space.dofs,
                                   nearbem::single_layer(3 / unit, 1e-5)),
          OperatorBlocks::at_points(*space.mapping, space.dofs, nearbem::double_layer(3 / unit),
                                    points)})
    {
      dealii::FullMatrix<Complex> exact;
      nearbem::create_matrix(blocks, exact);
      check_compression(HierarchicalMatrix(blocks), exact, 1e-4);
    }
  }
}

BOOST_AUTO_TEST_CASE(products_solves_and_linear_operators)
{
  const Space space(icosphere(3), 0, false);
  const OperatorBlocks blocks =
      OperatorBlocks::collocation(*space.mapping, space.dofs, nearbem::single_layer({2, 1}, 1e-11));
  dealii::FullMatrix<Complex> exact;
  nearbem::create_matrix(blocks, exact);
  const Column x = random_column(exact.n(), 3);
  Column product(x.size());
  Column transposed(x.size());
  exact.vmult(product, x);
  exact.Tvmult(transposed, x);
  const auto difference = [](Column a, const Column &b) {
    return (a -= b).l2_norm() / b.l2_norm();
  };

  on_every_target([&] {
    for (const double tolerance : {0., 1e-10})
    {
      const HierarchicalMatrix matrix(blocks, tolerance);
      const auto op = dealii::linear_operator<Column>(matrix);
      Column y(x.size());
      (op + op).vmult(y, x);
      BOOST_TEST(difference(y /= 2., product) < 1e-10);
      op.Tvmult(y, x);
      BOOST_TEST(difference(y, transposed) < 1e-10);
#ifdef NEARBEM_WITH_TRILINOS
      BOOST_TEST(matrix.solve(y, product, 1e-11) < 60U);
      BOOST_TEST(difference(y, x) < 1e-8);
#else
      BOOST_CHECK_THROW(matrix.solve(y, product), nearbem::ExcFailure);
#endif
    }
  });
}

BOOST_AUTO_TEST_CASE(a_product_has_the_same_bits_for_any_number_of_threads)
{
  const Space space(icosphere(3), 0, false);
  std::array<Column, 2> products;
  for (const unsigned int run : {0, 1})
  {
    dealii::MultithreadInfo::set_thread_limit(run == 0 ? 1 : 3);
    HierarchicalMatrix(
        OperatorBlocks::collocation(*space.mapping, space.dofs, nearbem::hypersingular(4.)))
        .vmult(products[run], random_column(1280, 4));
  }
  dealii::MultithreadInfo::set_thread_limit();
  BOOST_TEST((products[0] == products[1]));
}

#ifdef NEARBEM_WITH_TRILINOS
BOOST_AUTO_TEST_CASE(small_matrices_and_restarts)
{
  // A cyclic shift, weakly damped, takes GMRES many iterations whatever the preconditioner.
  for (const unsigned int n : {1, 7, 96, 97, 300})
  {
    std::vector<dealii::BoundingBox<3>> boxes;
    for (unsigned int i = 0; i < n; ++i)
      boxes.emplace_back(std::pair(Point(i * 113 % n, 0, 0), Point(i * 113 % n, 0, 0)));
    const auto entries = [n](const auto &rows, const auto &columns, Complex *entry) {
      for (const unsigned int j : columns)
        for (const unsigned int i : rows)
          *entry++ = Complex(i == j ? 1 : 0, (i + 1) % n == j ? 0.9 : 0);
    };
    const HierarchicalMatrix matrix(boxes, boxes, entries, 0.);
    const Column x = random_column(n, n);
    Column b;
    Column y;
    matrix.vmult(b, x);
    const unsigned int iterations = matrix.solve(y, b, 1e-10);
    BOOST_TEST((y -= x).l2_norm() < 1e-8 * x.l2_norm());
    BOOST_TEST((n < 300 || iterations > 100));
  }
}

BOOST_AUTO_TEST_CASE(solves_in_threads_and_in_nested_tasks_give_the_bits_of_solves_in_turn)
{
  const Space space(icosphere(2), 0, false);
  const HierarchicalMatrix matrix(
      OperatorBlocks::collocation(*space.mapping, space.dofs, nearbem::single_layer(2.)));
  const auto solve = [&](const unsigned int seed) {
    Column x;
    matrix.solve(x, random_column(matrix.m(), seed));
    return x;
  };
  const auto in_tasks = [&](const unsigned int seed) {
    auto other = dealii::Threads::new_task([&] { return solve(seed + 1); });
    Column sum = solve(seed);
    return sum += other.return_value();
  };

  dealii::MultithreadInfo::set_thread_limit(3);
  std::vector<std::future<Column>> threads;
  std::vector<dealii::Threads::Task<Column>> tasks;
  for (unsigned int seed = 0; seed < 8; ++seed)
  {
    threads.push_back(std::async(std::launch::async, solve, seed));
    tasks.push_back(dealii::Threads::new_task([&, seed] { return in_tasks(seed); }));
  }
  for (unsigned int seed = 0; seed < 8; ++seed)
  {
    Column expected = solve(seed);
    BOOST_TEST((threads[seed].get() == expected));
    expected += solve(seed + 1);
    BOOST_TEST((tasks[seed].return_value() == expected));
  }
  dealii::MultithreadInfo::set_thread_limit();
}
#endif

BOOST_AUTO_TEST_SUITE_END()
