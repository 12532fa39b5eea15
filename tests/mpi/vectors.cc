// Matrices with deal.II's distributed vectors, in any partition.
#include "support/products.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_vector.h>

#ifdef DEAL_II_WITH_TRILINOS
#include <nearbem/trilinos_matrix_creator.h>
#endif

namespace
{
  template <typename Number>
  using Distributed = dealii::LinearAlgebra::distributed::Vector<Number>;

  /// The indices for which `owner`, modulo the number of ranks, is this rank.
  dealii::IndexSet owned_by(const unsigned int size,
                            const std::function<unsigned int(unsigned int)> &owner)
  {
    dealii::IndexSet owned(size);
    for (unsigned int i = 0; i < size; ++i)
      if (owner(i) % dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) ==
          dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD))
        owned.add_index(i);
    owned.compress();
    return owned;
  }

  /// Rank 0 has the indices below `cut`, and rank 1 the rest.
  dealii::IndexSet cut_at(const unsigned int size, const unsigned int cut)
  {
    return owned_by(size, [cut](const unsigned int i) { return i < cut ? 0 : 1; });
  }

  nearbem::OperatorBlocks round_sphere(const testing::Space &space, const double k)
  {
    return nearbem::OperatorBlocks::at_points(*space.mapping, space.dofs,
                                              nearbem::single_layer(k, 1e-11), testing::spiral());
  }
} // namespace

BOOST_AUTO_TEST_CASE(distributed_vectors_give_the_dense_product)
{
  const testing::Space space(testing::icosphere(2), 0, false);
  const nearbem::OperatorBlocks blocks = round_sphere(space, 0);
  for (MPI_Comm communicator : {MPI_COMM_WORLD, MPI_COMM_SELF})
  {
    const nearbem::HierarchicalMatrix matrix(blocks, {1e-10, communicator});
    testing::check_products(blocks, matrix, dealii::Vector<double>(150),
                            dealii::Vector<double>(320));
    // One rank owns all the rows, and the columns have ghosts.
    testing::check_products(
        blocks, matrix, Distributed<double>(cut_at(150, 150), MPI_COMM_WORLD),
        Distributed<double>(cut_at(320, 37), dealii::complete_index_set(320), MPI_COMM_WORLD));
  }
#ifdef DEAL_II_WITH_COMPLEX_VALUES
  const nearbem::OperatorBlocks waves = round_sphere(space, 2);
  testing::check_products(waves, nearbem::HierarchicalMatrix(waves, {1e-10, MPI_COMM_WORLD}),
                          Distributed<testing::Complex>(cut_at(150, 100), MPI_COMM_WORLD),
                          Distributed<testing::Complex>(cut_at(320, 37), MPI_COMM_WORLD));
#endif
}

BOOST_AUTO_TEST_CASE(conjugate_gradients_find_the_capacitance_with_distributed_vectors)
{
  testing::check_capacitance<dealii::SolverCG<Distributed<double>>>(
      [](const unsigned int size) { return Distributed<double>(cut_at(size, 37), MPI_COMM_WORLD); },
      {1e-6, MPI_COMM_WORLD});
}

BOOST_AUTO_TEST_CASE(a_complex_entry_on_one_rank_makes_all_refuse_real_vectors)
{
  std::vector<dealii::BoundingBox<3>> boxes;
  for (const testing::Point &point : testing::spiral())
    boxes.emplace_back(std::pair(point, point));
  const auto entries = [](const auto &rows, const auto &columns, testing::Complex *entry) {
    for (const unsigned int j : columns)
      for (const unsigned int i : rows)
        *entry++ = {1, i == 149 && j == 0 ? 1e-20 : 0};
  };
  const nearbem::HierarchicalMatrix matrix(boxes, boxes, entries, {0., MPI_COMM_WORLD});
  Distributed<double> x(cut_at(150, 70), MPI_COMM_WORLD);
  BOOST_CHECK_EXCEPTION(matrix.vmult(x, x), nearbem::ExcBadInput,
                        testing::mentions("has complex entries"));
}

#ifdef DEAL_II_WITH_TRILINOS
BOOST_AUTO_TEST_CASE(trilinos_vectors_may_be_interleaved_and_read_with_ghosts)
{
  using Vector = dealii::TrilinosWrappers::MPI::Vector;
  const auto thirds = [](const unsigned int i) { return i / 3; };
  const auto zeros = [&](const unsigned int size) {
    return Vector(owned_by(size, thirds), MPI_COMM_WORLD);
  };
  const Vector rows = zeros(150);
  Vector columns = zeros(320);
  testing::check_capacitance<dealii::SolverGMRES<Vector>>(zeros, {1e-4, MPI_COMM_WORLD});

  const testing::Space space(testing::icosphere(2), 0, false);
  const nearbem::OperatorBlocks blocks = round_sphere(space, 0);
  const nearbem::HierarchicalMatrix matrix(blocks, {1e-10, MPI_COMM_WORLD});
  testing::check_products(blocks, matrix, rows, columns);

  columns = 1;
  Vector ghosted(columns.locally_owned_elements(), dealii::complete_index_set(320), MPI_COMM_WORLD);
  ghosted = columns;
  Vector expected(rows);
  Vector product(rows);
  matrix.vmult(expected, columns);
  matrix.vmult(product, ghosted);
  BOOST_TEST((product -= expected).l2_norm() == 0);
  if (ghosted.has_ghost_elements())
    BOOST_CHECK_EXCEPTION(matrix.Tvmult(ghosted, expected), nearbem::ExcBadInput,
                          testing::mentions("ghost entries"));
}

BOOST_AUTO_TEST_CASE(each_rank_assembles_its_own_rows_of_a_trilinos_matrix)
{
  // The double layer of 1 is -1 inside a closed surface, and 0 outside.
  const testing::Space space(testing::quad_sphere(1), 2, true, 2);
  std::vector<testing::Point> points = testing::spiral();
  for (std::size_t i = 0; i < points.size(); i += 4)
    points[i] *= 0.9 / points[i].norm();
  const auto blocks_of = [&](const nearbem::BoundaryOperator &op) {
    return nearbem::OperatorBlocks::at_points(*space.mapping, space.dofs, op, points);
  };
  const nearbem::OperatorBlocks blocks = blocks_of(nearbem::double_layer(0., 1e-10));
  const dealii::IndexSet columns = cut_at(blocks.n(), 11);
  dealii::TrilinosWrappers::SparseMatrix matrix;
  for (const dealii::IndexSet &rows :
       {cut_at(150, 150), owned_by(150, [](const unsigned int i) { return i / 3; })})
  {
    nearbem::create_matrix(blocks, rows, columns, MPI_COMM_WORLD, matrix);
    BOOST_TEST(matrix.local_size() == rows.n_elements());
    dealii::TrilinosWrappers::MPI::Vector one(columns, MPI_COMM_WORLD);
    dealii::TrilinosWrappers::MPI::Vector sums(rows, MPI_COMM_WORLD);
    one = 1;
    matrix.vmult(sums, one);
    dealii::FullMatrix<double> whole;
    nearbem::create_matrix(blocks, whole);
    for (const auto i : rows)
    {
      BOOST_TEST(std::abs(std::as_const(sums)(i) + (i % 4 == 0 ? 1 : 0)) < 1e-9);
      BOOST_TEST(std::abs(matrix(i, i % 90) - whole(i, i % 90)) < 1e-10);
    }
  }

  // Rank 1 has no rows, and so no complex entry of its own.
  BOOST_CHECK_THROW(nearbem::create_matrix(blocks_of(nearbem::single_layer(1.)), cut_at(150, 150),
                                           columns, MPI_COMM_WORLD, matrix),
                    nearbem::ExcFailure);
  BOOST_CHECK_EXCEPTION(
      nearbem::create_matrix(blocks, dealii::IndexSet(150), columns, MPI_COMM_WORLD, matrix),
      nearbem::ExcBadInput, testing::mentions("exactly one process"));
  BOOST_TEST(matrix.m() == 150U);
}
#endif
