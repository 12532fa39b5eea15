// Checks of a HierarchicalMatrix with any of deal.II's vectors.
#pragma once

#include <nearbem/hierarchical_matrix.h>
#include <nearbem/matrix_creator.h>

#include "meshes.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <boost/test/unit_test.hpp>

namespace testing
{
  /// A predicate for BOOST_CHECK_EXCEPTION.
  inline auto names_cause(const std::string &words)
  {
    return [words](const nearbem::ExcFailure &error) {
      return error.message().find(words) != std::string::npos;
    };
  }

  /// Both products against sums over the dense matrix. `rows` and `columns` give the partitions.
  template <typename Vector>
  void check_products(const nearbem::OperatorBlocks &blocks,
                      const nearbem::HierarchicalMatrix &matrix,
                      const Vector &rows,
                      const Vector &columns)
  {
    using Number = typename Vector::value_type;
    const auto given = [](const double j) -> Number {
      if constexpr (std::is_same_v<Number, Complex>)
        return std::polar(1., j * j);
      else
        return std::cos(j * j);
    };
    dealii::FullMatrix<Complex> dense;
    nearbem::create_matrix(blocks, dense);
    for (const bool transposed : {false, true})
    {
      Vector x(transposed ? rows : columns);
      Vector y(transposed ? columns : rows);
      for (const auto j : x.locally_owned_elements())
        x(j) = given(j);
      x.compress(dealii::VectorOperation::insert);
      y = Number(7);
      if (transposed)
        matrix.Tvmult(y, x);
      else
        matrix.vmult(y, x);
      for (const auto i : y.locally_owned_elements())
      {
        Complex sum = 0;
        double squares = 0;
        for (unsigned int j = 0; j < x.size(); ++j)
        {
          const Complex entry = transposed ? dense(j, i) : dense(i, j);
          sum += entry * given(j);
          squares += std::norm(entry);
        }
        BOOST_TEST(std::abs(std::as_const(y)(i) - sum) < 1e-8 * std::sqrt(squares));
      }
    }
  }

  /// 150 points round the unit sphere, so that their operator is not square.
  inline std::vector<Point> spiral()
  {
    std::vector<Point> points;
    points.reserve(150);
    for (int i = 0; i < 150; ++i)
      points.emplace_back(1.5 * std::cos(i), 1.5 * std::sin(i), 0.1 * i - 3);
    return points;
  }

  /// The charge of the unit sphere at potential 1 is 4 pi. `layout` has an entry for each of the
  /// 320 cells.
  template <typename Solver, typename Vector>
  void check_capacitance(const Vector &layout,
                         const nearbem::HierarchicalMatrix::AdditionalData &data)
  {
    const Space space(icosphere(2), 0, false);
    const nearbem::HierarchicalMatrix S(
        nearbem::OperatorBlocks::galerkin(*space.mapping, space.dofs, space.dofs,
                                          nearbem::single_layer(0., 1e-7)),
        data);
    Vector areas(layout);
    double area = 0;
    std::vector<dealii::types::global_dof_index> dof(1);
    const dealii::IndexSet owned = layout.locally_owned_elements();
    for (const auto &cell : space.dofs.active_cell_iterators())
    {
      const double own =
          cross_product_3d(cell->vertex(1) - cell->vertex(0), cell->vertex(2) - cell->vertex(0))
              .norm() /
          2;
      area += own;
      cell->get_dof_indices(dof);
      if (owned.is_element(dof[0]))
        areas(dof[0]) = own;
    }
    areas.compress(dealii::VectorOperation::insert);

    Vector density(layout);
    dealii::SolverControl control(100, 1e-9 * areas.l2_norm());
    Solver(control).solve(S, density, areas, dealii::PreconditionIdentity());
    // The polyhedron's capacitance is 1% lower. To first order it is that of the sphere of its
    // area.
    const double exact = std::sqrt(4 * dealii::numbers::PI * area);
    BOOST_TEST_MESSAGE("capacitance over the sphere's: " << density * areas / exact);
    BOOST_TEST(std::abs(density * areas / exact - 1) < 1e-3);
  }
} // namespace testing
