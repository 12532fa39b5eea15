// Run under mpirun, with any number of ranks.
#include <nearbem/hierarchical_matrix.h>
#include <nearbem/operator_blocks.h>
#ifdef NEARBEM_WITH_TRILINOS
#include <nearbem/tpetra_operator.h>
#endif

#include "support/meshes.h"

#include <boost/test/unit_test.hpp>

namespace
{
  using nearbem::HierarchicalMatrix;
  using Column = HierarchicalMatrix::VectorType;
  using testing::Complex;
  namespace Mpi = dealii::Utilities::MPI;

  Column wavy(const unsigned int size)
  {
    Column x(size);
    for (unsigned int i = 0; i < size; ++i)
      x[i] = std::polar(1., 0.3 * i * i);
    return x;
  }
} // namespace

struct WithMpi
{
  Mpi::MPI_InitFinalize library{boost::unit_test::framework::master_test_suite().argc,
                                boost::unit_test::framework::master_test_suite().argv, 1};
};

BOOST_TEST_GLOBAL_FIXTURE(WithMpi);

BOOST_AUTO_TEST_CASE(each_rank_stores_its_share_and_gets_the_whole_product)
{
  const testing::Space space(testing::icosphere(3), 0, false);
  const auto blocks = nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                           nearbem::single_layer({2, 1}));
  const Column x = wavy(1280);
  for (const double tolerance : {0., 1e-4})
  {
    const HierarchicalMatrix alone(blocks, tolerance);
    const HierarchicalMatrix shared(blocks, {tolerance, MPI_COMM_WORLD});
    BOOST_TEST(static_cast<double>(shared.memory_consumption()) <
               1.2 * static_cast<double>(alone.memory_consumption()) /
                   Mpi::n_mpi_processes(MPI_COMM_WORLD));

    Column expected;
    Column y;
    alone.Tvmult(expected, x);
    shared.Tvmult(y, x);
    BOOST_TEST((y -= expected).l2_norm() < 1e-14 * expected.l2_norm());
    alone.vmult(expected, x);
    shared.vmult(y, x);
    BOOST_TEST((y == expected));
#ifdef NEARBEM_WITH_TRILINOS
    shared.solve(y, expected, 1e-11);
    BOOST_TEST((y -= x).l2_norm() < 1e-8 * x.l2_norm());

    // As a Tpetra operator, on columns that are unrelated, and on a column and i times it.
    const nearbem::TpetraOperator op(shared);
    const auto map = op.getDomainMap();
    const auto part = [&map](const Column &from, const Complex &factor, const int local) {
      const Complex value = factor * from[map->getGlobalElement(local) / 2];
      return map->getGlobalElement(local) % 2 == 0 ? value.real() : value.imag();
    };
    for (const Complex &factor : {Complex(2, -1), Complex(0, 1)})
    {
      nearbem::TpetraOperator::MultiVector X(map, 2);
      nearbem::TpetraOperator::MultiVector Y(map, 2);
      const int size = static_cast<int>(X.getLocalLength());
      for (int i = 0; i < 2 * size; ++i)
        X.replaceLocalValue(i / 2, i % 2, part(x, i % 2 == 0 ? 1. : factor, i / 2));
      Y.putScalar(1);
      op.apply(X, Y, Teuchos::NO_TRANS, 3, 0.5);
      for (int i = 0; i < 2 * size; ++i)
        BOOST_TEST(std::abs(Y.getData(i % 2)[i / 2] - 0.5 -
                            3 * part(expected, i % 2 == 0 ? 1. : factor, i / 2)) < 1e-13);
    }
#endif
  }
}

BOOST_AUTO_TEST_CASE(an_exception_on_one_rank_reaches_all)
{
  std::vector<dealii::BoundingBox<3>> boxes;
  boxes.reserve(1000);
  for (int i = 0; i < 1000; ++i)
    boxes.emplace_back(std::pair(testing::Point(i, 0, 0), testing::Point(i, 0, 0)));
  const auto entries = [](const auto &rows, const auto &columns, Complex *block) {
    std::fill_n(block, rows.size() * columns.size(),
                std::find(rows.begin(), rows.end(), 999) == rows.end() ? 1. : NAN);
  };
  BOOST_CHECK_THROW(HierarchicalMatrix(boxes, boxes, entries, {0., MPI_COMM_WORLD}),
                    nearbem::ExcBadInput);
}
