#include <nearbem/matrix_creator.h>

#include "assembly/tiles.h"
#include "base/text.h"

namespace nearbem
{
  using namespace internal;
  using DoFHandler = dealii::DoFHandler<2, 3>;

  namespace
  {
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

  } // namespace

  template <typename Number>
  void create_rows(const OperatorBlocks &blocks,
                   const dealii::IndexSet &rows,
                   dealii::FullMatrix<Number> &matrix)
  {
    AssertThrow(rows.size() == blocks.m(),
                ExcBadInput(text("The index set is one of ", rows.size(),
                                 " rows, and the operator has ", blocks.m(), '.')));
    rows.compress();
    // A deal.II without complex values has no constructor for a complex FullMatrix.
    dealii::Table<2, Number> result(rows.n_elements(), blocks.n());
    for_each_tile(
        blocks, rows,
        [&](const TileIndices &tile_rows, const TileIndices &columns, const Complex *entries) {
          for (std::size_t i = 0; i < tile_rows.size(); ++i)
            for (std::size_t j = 0, row = rows.index_within_set(tile_rows[i]); j < columns.size();
                 ++j)
              result(row, columns[j]) = to_number<Number>(entries[j * tile_rows.size() + i]);
        });
    matrix.swap(result);
  }

  template <typename Number>
  void create_matrix(const OperatorBlocks &blocks, dealii::FullMatrix<Number> &matrix)
  {
    create_rows(blocks, dealii::complete_index_set(blocks.m()), matrix);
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

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define NEARBEM_INSTANTIATE(Number)                                                                \
  template void create_rows(const OperatorBlocks &, const dealii::IndexSet &,                      \
                            dealii::FullMatrix<Number> &);                                         \
  template void create_matrix(const OperatorBlocks &, dealii::FullMatrix<Number> &);               \
  template void create_collocation_matrix(const Mappings &, const DoFHandler &,                    \
                                          const BoundaryOperator &, dealii::FullMatrix<Number> &,  \
                                          const dealii::AffineConstraints<double> &);              \
  template void create_galerkin_matrix(const Mappings &, const DoFHandler &,                       \
                                       const BoundaryOperator &, dealii::FullMatrix<Number> &,     \
                                       const dealii::AffineConstraints<double> &);
  // NOLINTEND(bugprone-macro-parentheses)

  NEARBEM_INSTANTIATE(double)
  NEARBEM_INSTANTIATE(Complex)
#undef NEARBEM_INSTANTIATE
} // namespace nearbem
