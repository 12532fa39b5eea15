#include <nearbem/matrix_creator.h>

#include "base/kernels/cluster_tree.h"
#include "base/parallel.h"
#include "base/text.h"

namespace nearbem
{
  using namespace internal;
  using Complex = std::complex<double>;
  using DoFHandler = dealii::DoFHandler<2, 3>;
  using Indices = dealii::ArrayView<const unsigned int>;

  namespace
  {
    /// Calls consume(rows, columns, entries) on tiles that do not depend on the number of threads.
    /// The tiles of the same rows come in turn, from one thread.
    void for_each_tile(
        const OperatorBlocks &blocks,
        const std::function<void(const Indices &, const Indices &, const Complex *)> &consume)
    {
      const ClusterTree rows(plain_boxes(blocks.row_boxes()));
      const ClusterTree columns(plain_boxes(blocks.column_boxes()));
      const std::vector<std::size_t> strips =
          rows.cut(std::clamp<std::size_t>(blocks.m() / 6, 64, 512));
      const std::vector<std::size_t> tiles = columns.cut(512);
      const auto indices = [](const ClusterTree &tree, const std::size_t c) {
        return Indices(tree.order.data() + tree.clusters[c].begin, tree.clusters[c].size());
      };

      std::vector<OperatorBlocks> workers(n_workers(), blocks);
      std::vector<std::vector<Complex>> entries(n_workers());
      parallel_for(strips.size(), [&](const std::size_t strip, const unsigned int worker) {
        for (const std::size_t tile : tiles)
        {
          const Indices i = indices(rows, strips[strip]);
          const Indices j = indices(columns, tile);
          entries[worker].resize(i.size() * j.size());
          workers[worker](i, j, entries[worker].data());
          consume(i, j, entries[worker].data());
        }
      });
    }

    template <typename Number>
    Number to_number(const Complex &value)
    {
      if constexpr (std::is_same_v<Number, double>)
      {
        AssertThrow(value.imag() == 0,
                    ExcBadInput("The operator is complex, and the result was asked for in real "
                                "numbers. Use std::complex<double>, or k = 0."));
        return value.real();
      }
      else
        return value;
    }

    template <typename Number>
    std::vector<Number> product(const OperatorBlocks &blocks, const dealii::Vector<Number> &density)
    {
      AssertThrow(density.size() == blocks.n(),
                  ExcBadInput(text("The density has ", density.size(), " entries for ", blocks.n(),
                                   " degrees of freedom.")));
      for (unsigned int j = 0; j < density.size(); ++j)
        AssertThrow(std::isfinite(std::abs(density[j])),
                    ExcNonFiniteInput(text("Entry ", j, " of the density is ", density[j], '.')));
      std::vector<Number> result(blocks.m());
      for_each_tile(blocks, [&](const Indices &rows, const Indices &columns, const Complex *entry) {
        for (const unsigned int j : columns)
          for (const unsigned int i : rows)
            result[i] += to_number<Number>(*entry++) * density[j];
      });
      return result;
    }

    /// A constrained function is a part of each of its masters. So is a constrained test function,
    /// whereas the equation at a constrained support point is dropped.
    template <typename Number>
    void condense(const dealii::AffineConstraints<double> &constraints,
                  const bool also_rows,
                  dealii::FullMatrix<Number> &matrix)
    {
      for (const auto &line : constraints.get_lines())
      {
        AssertThrow(line.index < matrix.n() && line.inhomogeneity == 0,
                    ExcBadInput(text("The constraint on degree of freedom ", line.index,
                                     " is inhomogeneous, or belongs to another DoFHandler.")));
        for (const auto &[master, weight] : line.entries)
        {
          AssertThrow(master < matrix.n() && !constraints.is_constrained(master),
                      ExcBadInput(text("The constraint on degree of freedom ", line.index,
                                       " is not resolved. Call close() first.")));
          for (unsigned int i = 0; i < matrix.m(); ++i)
            matrix(i, master) += weight * matrix(i, line.index);
          for (unsigned int j = 0; j < matrix.n() && also_rows; ++j)
            matrix(master, j) += weight * matrix(line.index, j);
        }
      }
      for (const auto &line : constraints.get_lines())
        for (unsigned int other = 0; other < matrix.n(); ++other)
          matrix(other, line.index) = matrix(line.index, other) = other == line.index ? 1 : 0;
    }

    void check_is_potential(const BoundaryOperator &op)
    {
      AssertThrow(op.test_weights[1] == 0.,
                  ExcBadInput("A potential is a single or a double layer. For a derivative at x, "
                              "take its gradient."));
    }
  } // namespace

  template <typename Number>
  void create_matrix(const OperatorBlocks &blocks, dealii::FullMatrix<Number> &matrix)
  {
    dealii::FullMatrix<Number> result(blocks.m(), blocks.n());
    for_each_tile(blocks, [&](const Indices &rows, const Indices &columns, const Complex *entries) {
      for (std::size_t i = 0; i < rows.size(); ++i)
        for (std::size_t j = 0; j < columns.size(); ++j)
          result(rows[i], columns[j]) = to_number<Number>(entries[j * rows.size() + i]);
    });
    matrix.swap(result);
  }

  template <typename Number>
  void create_collocation_matrix(const Mappings &mapping,
                                 const DoFHandler &dof_handler,
                                 const BoundaryOperator &op,
                                 dealii::FullMatrix<Number> &matrix,
                                 const dealii::AffineConstraints<double> &constraints)
  {
    create_matrix(OperatorBlocks::collocation(mapping, dof_handler, op), matrix);
    condense(constraints, false, matrix);
  }

  template <typename Number>
  void create_galerkin_matrix(const Mappings &mapping,
                              const DoFHandler &dof_handler,
                              const BoundaryOperator &op,
                              dealii::FullMatrix<Number> &matrix,
                              const dealii::AffineConstraints<double> &constraints)
  {
    create_matrix(OperatorBlocks::galerkin(mapping, dof_handler, dof_handler, op), matrix);
    condense(constraints, true, matrix);
  }

  void create_free_term(const Mappings &mapping,
                        const DoFHandler &dof_handler,
                        dealii::Vector<double> &free_term,
                        const double tolerance,
                        const double contact_distance)
  {
    // The double layer of 1 is minus the fraction behind, plus 1 if the normals point inwards.
    BoundaryOperator op = double_layer(0., tolerance);
    op.contact_distance = contact_distance;
    const OperatorBlocks blocks = OperatorBlocks::collocation(mapping, dof_handler, op);
    dealii::Vector<double> one(blocks.n());
    one = 1;
    const std::vector<double> sums = product(blocks, one);
    free_term.reinit(sums.size());
    std::transform(sums.begin(), sums.end(), free_term.begin(),
                   [](const double sum) { return std::ceil(sum) - sum; });
  }

  template <typename Number>
  void evaluate_potential(const Mappings &mapping,
                          const DoFHandler &dof_handler,
                          const BoundaryOperator &op,
                          const dealii::Vector<Number> &density,
                          const std::vector<dealii::Point<3>> &points,
                          std::vector<Number> &values)
  {
    check_is_potential(op);
    values = product(OperatorBlocks::at_points(mapping, dof_handler, op, points), density);
  }

  template <typename Number>
  void evaluate_potential_gradient(const Mappings &mapping,
                                   const DoFHandler &dof_handler,
                                   const BoundaryOperator &op,
                                   const dealii::Vector<Number> &density,
                                   const std::vector<dealii::Point<3>> &points,
                                   std::vector<dealii::Tensor<1, 3, Number>> &gradients)
  {
    check_is_potential(op);
    BoundaryOperator derivative = op;
    std::swap(derivative.test_weights[0], derivative.test_weights[1]);
    std::vector<dealii::Point<3>> thrice;
    std::vector<dealii::Tensor<1, 3>> axes;
    for (const dealii::Point<3> &point : points)
      for (unsigned int d = 0; d < 3; ++d)
      {
        thrice.push_back(point);
        axes.push_back(dealii::Point<3>::unit_vector(d));
      }
    const std::vector<Number> components =
        product(OperatorBlocks::at_points(mapping, dof_handler, derivative, thrice, axes), density);
    gradients.resize(points.size());
    for (std::size_t i = 0; i < components.size(); ++i)
      gradients[i / 3][i % 3] = components[i];
  }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define NEARBEM_INSTANTIATE(Number)                                                                \
  template void create_matrix(const OperatorBlocks &, dealii::FullMatrix<Number> &);               \
  template void create_collocation_matrix(const Mappings &, const DoFHandler &,                    \
                                          const BoundaryOperator &, dealii::FullMatrix<Number> &,  \
                                          const dealii::AffineConstraints<double> &);              \
  template void create_galerkin_matrix(const Mappings &, const DoFHandler &,                       \
                                       const BoundaryOperator &, dealii::FullMatrix<Number> &,     \
                                       const dealii::AffineConstraints<double> &);                 \
  template void evaluate_potential(const Mappings &, const DoFHandler &, const BoundaryOperator &, \
                                   const dealii::Vector<Number> &,                                 \
                                   const std::vector<dealii::Point<3>> &, std::vector<Number> &);  \
  template void evaluate_potential_gradient(                                                       \
      const Mappings &, const DoFHandler &, const BoundaryOperator &,                              \
      const dealii::Vector<Number> &, const std::vector<dealii::Point<3>> &,                       \
      std::vector<dealii::Tensor<1, 3, Number>> &);

  // NOLINTEND(bugprone-macro-parentheses)

  NEARBEM_INSTANTIATE(double)
  NEARBEM_INSTANTIATE(Complex)
#undef NEARBEM_INSTANTIATE
} // namespace nearbem
