// Checks of a HierarchicalMatrix with any of deal.II's vectors.
#pragma once

#include <nearbem/hierarchical_matrix.h>
#include <nearbem/matrix_creator.h>

#include "meshes.h"
#include "messages.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

#include <boost/test/unit_test.hpp>

namespace testing
{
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
      points.emplace_back(1.5 * std::cos(i), 1.5 * std::sin(i), 0.04 * i - 3);
    return points;
  }

  /// The charge of an icosphere at potential 1. `make_vector` gives a zero vector of a size.
  template <typename Solver, typename MakeVector>
  double charge_of_icosphere(const unsigned int refinements,
                             const MakeVector &make_vector,
                             const nearbem::HierarchicalMatrix::AdditionalData &data)
  {
    const Space space(icosphere(refinements), 0, false);
    const nearbem::HierarchicalMatrix S(
        nearbem::OperatorBlocks::galerkin(*space.mapping, space.dofs, space.dofs,
                                          nearbem::single_layer(0.)),
        data);
    auto areas = make_vector(space.dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> dof(1);
    const dealii::IndexSet owned = areas.locally_owned_elements();
    for (const auto &cell : space.dofs.active_cell_iterators())
    {
      cell->get_dof_indices(dof);
      if (owned.is_element(dof[0]))
        areas(dof[0]) =
            cross_product_3d(cell->vertex(1) - cell->vertex(0), cell->vertex(2) - cell->vertex(0))
                .norm() /
            2;
    }
    areas.compress(dealii::VectorOperation::insert);

    auto density = make_vector(space.dofs.n_dofs());
    dealii::SolverControl control(100, 1e-7 * areas.l2_norm());
    Solver(control).solve(S, density, areas, dealii::PreconditionIdentity());
    return density * areas;
  }

  /// The unit sphere's is 4 pi. The facets' error is of second order, and is extrapolated away.
  template <typename Solver, typename MakeVector>
  void check_capacitance(const MakeVector &make_vector,
                         const nearbem::HierarchicalMatrix::AdditionalData &data)
  {
    const double coarse = charge_of_icosphere<Solver>(2, make_vector, data);
    const double fine = charge_of_icosphere<Solver>(3, make_vector, data);
    const double error = (fine + (fine - coarse) / 3) / (4 * dealii::numbers::PI) - 1;
    BOOST_TEST_MESSAGE("error of the capacitance: " << error);
    BOOST_TEST(std::abs(error) < 1e-4);
  }
} // namespace testing
