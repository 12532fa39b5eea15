// HierarchicalMatrix with real vectors, on one process. tests/mpi has the distributed ones.
#include "support/products.h"

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>

using namespace testing;

BOOST_AUTO_TEST_SUITE(real_vectors)

using nearbem::HierarchicalMatrix;
using RealVector = dealii::Vector<double>;
using ParallelVector = dealii::LinearAlgebra::distributed::Vector<double>;

BOOST_AUTO_TEST_CASE(products_are_those_of_the_dense_matrix)
{
  const Space space(icosphere(3), 0, false);
  // The kernel is real for an imaginary wavenumber too.
  for (const Complex &k : {Complex(0), Complex(0, 0.5)})
  {
    const auto blocks = nearbem::OperatorBlocks::at_points(
        *space.mapping, space.dofs, nearbem::double_layer(k, 1e-11), spiral());
    const HierarchicalMatrix matrix(blocks, 1e-10);
    check_products(blocks, matrix, RealVector(150), RealVector(1280));
    check_products(blocks, matrix, ParallelVector(150), ParallelVector(1280));
  }
}

BOOST_AUTO_TEST_CASE(solvers_of_deal_ii_find_the_capacitance_of_a_sphere)
{
  const auto zeros = [](const unsigned int size) { return RealVector(size); };
  check_capacitance<dealii::SolverGMRES<RealVector>>(zeros, 1e-4);
  check_capacitance<dealii::SolverCG<RealVector>>(zeros, 1e-6);
}

BOOST_AUTO_TEST_CASE(the_double_layer_of_one_in_place_resized_and_as_a_linear_operator)
{
  const Space space(icosphere(1), 0, false);
  const HierarchicalMatrix D(nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                                  nearbem::double_layer(0., 1e-11)),
                             0.);
  RealVector x(80);
  x = 1;
  RealVector y;
  D.vmult(y, x);
  dealii::linear_operator<RealVector>(D).vmult_add(y, x);
  D.vmult(x, x);

  using ComplexColumn = HierarchicalMatrix::VectorType;
  void (HierarchicalMatrix::*const product)(ComplexColumn &, const ComplexColumn &) const =
      &HierarchicalMatrix::vmult;
  ComplexColumn z;
  (D.*product)(z, ComplexColumn(x.begin(), x.end()));
  for (unsigned int i = 0; i < 80; ++i)
  {
    BOOST_TEST(std::abs(x[i] + 0.5) < 1e-9);
    BOOST_TEST(std::abs(y[i] + 1) < 1e-9);
    BOOST_TEST(std::abs(z[i] - 0.25) < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(near_pairs_of_real_kernels_have_no_imaginary_part)
{
  for (const Complex &k : {Complex(0), Complex(0, 2)})
    for (const bool curved : {false, true})
    {
      const Space space(curved ? quad_sphere(1) : icosphere(1), 1, true, curved ? 2 : 1);
      const auto blocks = nearbem::OperatorBlocks::collocation(*space.mapping, space.dofs,
                                                               nearbem::single_layer(k, 1e-10));
      const RealVector layout(space.dofs.n_dofs());
      check_products(blocks, HierarchicalMatrix(blocks, 0.), layout, layout);
    }
}

BOOST_AUTO_TEST_CASE(complex_entries_and_wrong_sizes_are_refused)
{
  const Space space(icosphere(1), 0, false);
  const auto single_layer = [&space](const double k) {
    return HierarchicalMatrix(nearbem::OperatorBlocks::at_points(
        *space.mapping, space.dofs, nearbem::single_layer(k), spiral()));
  };
  RealVector y(150);
  BOOST_CHECK_EXCEPTION(single_layer(1e-6).vmult(y, RealVector(80)), nearbem::ExcBadInput,
                        mentions("has complex entries"));
  BOOST_CHECK_EXCEPTION(single_layer(1).Tvmult(y, y), nearbem::ExcBadInput,
                        mentions("has complex entries"));

  const HierarchicalMatrix S = single_layer(0);
  BOOST_CHECK_EXCEPTION(S.vmult(y, y), nearbem::ExcBadInput,
                        mentions("has 150 entries, and the matrix needs 80"));
  BOOST_CHECK_EXCEPTION(S.Tvmult(y, RealVector(80)), nearbem::ExcBadInput,
                        mentions("has 80 entries, and the matrix needs 150"));
  ParallelVector short_one(80);
  BOOST_CHECK_EXCEPTION(S.vmult(short_one, short_one), nearbem::ExcBadInput,
                        mentions("has 80 entries, and the product has 150"));
}

BOOST_AUTO_TEST_SUITE_END()
