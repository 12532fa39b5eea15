#pragma once

#include <nearbem/operator_blocks.h>
#include <nearbem/surface_function.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

/**
 * @file
 * Whole operators in one call, in the style of `MatrixCreator`. `Number` is `std::complex<double>`,
 * or `double` if the operator is real, as it is for k = 0. The results are resized. The functions
 * use the threads that `MultithreadInfo` allows, and give the same bits for any number of them.
 * Several threads may call them at once with the same inputs, each for a result of its own.
 *
 * With @p constraints, such as those of hanging nodes, a matrix acts on the unconstrained degrees
 * of freedom. Constrained rows and columns are zero but for a 1 on the diagonal, so solve and then
 * call `constraints.distribute()`. Inhomogeneous constraints are refused.
 */

namespace nearbem
{
  /// Every entry of @p blocks.
  template <typename Number>
  void create_matrix(const OperatorBlocks &blocks, dealii::FullMatrix<Number> &matrix);

  /// Some rows of @p blocks, such as those that a process owns, one after another.
  template <typename Number>
  void create_rows(const OperatorBlocks &blocks,
                   const dealii::IndexSet &rows,
                   dealii::FullMatrix<Number> &matrix);

  /// Collocation at the support points. The jump terms are not included: see create_free_term().
  template <typename Number>
  void create_collocation_matrix(
      const Mappings &mapping,
      const dealii::DoFHandler<2, 3> &dof_handler,
      const BoundaryOperator &op,
      dealii::FullMatrix<Number> &matrix,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// The Galerkin matrix with one space for both sides. OperatorBlocks::galerkin() takes two.
  template <typename Number>
  void create_galerkin_matrix(
      const Mappings &mapping,
      const dealii::DoFHandler<2, 3> &dof_handler,
      const BoundaryOperator &op,
      dealii::FullMatrix<Number> &matrix,
      const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /**
   * For each support point of a closed surface, the fraction c of the full solid angle that lies
   * behind it: 1/2 where it is smooth, and 1/8 at a corner of a cube with outward normals. The
   * double layer of a density u tends to D u + c u in front and to D u - (1 - c) u behind.
   */
  void create_free_term(const Mappings &mapping,
                        const dealii::DoFHandler<2, 3> &dof_handler,
                        dealii::Vector<double> &free_term,
                        double tolerance = 1e-10);

  /// The same, for a BoundaryOperator that has a @p contact_distance.
  void create_free_term(const Mappings &mapping,
                        const dealii::DoFHandler<2, 3> &dof_handler,
                        dealii::Vector<double> &free_term,
                        double tolerance,
                        double contact_distance);

  /// The potential of @p density at any points. @p op is single_layer(), double_layer() or a
  /// combination of them. Under an `FESystem` each point has a value for each component in turn.
  template <typename Number>
  void evaluate_potential(const Mappings &mapping,
                          const dealii::DoFHandler<2, 3> &dof_handler,
                          const BoundaryOperator &op,
                          const dealii::Vector<Number> &density,
                          const std::vector<dealii::Point<3>> &points,
                          std::vector<Number> &values);

  /// The gradient of the same.
  template <typename Number>
  void evaluate_potential_gradient(const Mappings &mapping,
                                   const dealii::DoFHandler<2, 3> &dof_handler,
                                   const BoundaryOperator &op,
                                   const dealii::Vector<Number> &density,
                                   const std::vector<dealii::Point<3>> &points,
                                   std::vector<dealii::Tensor<1, 3, Number>> &gradients);

  /// The potential of a `Function`, or of a callable of the point and the normal. Each point has a
  /// value for each component in turn.
  template <typename Number>
  void evaluate_potential(const Mappings &mapping,
                          const dealii::Triangulation<2, 3> &triangulation,
                          const BoundaryOperator &op,
                          const SurfaceFunction &function,
                          const std::vector<dealii::Point<3>> &points,
                          std::vector<Number> &values);

  /// The gradient of the same.
  template <typename Number>
  void evaluate_potential_gradient(const Mappings &mapping,
                                   const dealii::Triangulation<2, 3> &triangulation,
                                   const BoundaryOperator &op,
                                   const SurfaceFunction &function,
                                   const std::vector<dealii::Point<3>> &points,
                                   std::vector<dealii::Tensor<1, 3, Number>> &gradients);
} // namespace nearbem
