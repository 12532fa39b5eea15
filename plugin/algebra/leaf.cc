#include "algebra/leaf.h"

namespace nearbem::internal
{
  void Leaf::add_product(const ValueGroup *x, ValueGroup *y, std::vector<Complex> &scratch) const
  {
    scratch.resize(U.n_columns);
    if (dense)
      for (std::size_t j = 0; j < U.n_columns; ++j)
        scratch[j] = entry(x, first_column + j);
    else
      transposed_product(V, x + first_column / group_size, false, scratch.data());
    for (Complex &value : scratch)
      value *= scale;
    internal::add_product(U, scratch.data(), y + first_row / group_size);
  }

  void Leaf::spread(std::vector<Complex> &t, ValueGroup *y) const
  {
    for (Complex &value : t)
      value *= scale;
    if (!dense)
      return internal::add_product(V, t.data(), y + first_column / group_size);
    for (std::size_t j = first_column; j < first_column + t.size(); ++j)
      y[j / group_size].set(j % group_size, entry(y, j) + t[j - first_column]);
  }

  void Leaf::add_transposed_product(const ValueGroup *x,
                                    ValueGroup *y,
                                    std::vector<Complex> &scratch) const
  {
    scratch.resize(U.n_columns);
    transposed_product(U, x + first_row / group_size, false, scratch.data());
    spread(scratch, y);
  }

  void Leaf::add_row(const std::size_t row, ValueGroup *y, std::vector<Complex> &scratch) const
  {
    if (row < first_row || row >= end_row())
      return;
    scratch.resize(U.n_columns);
    for (std::size_t j = 0; j < U.n_columns; ++j)
      scratch[j] = U(row - first_row, j);
    spread(scratch, y);
  }

  Complex Leaf::operator()(const std::size_t row, const std::size_t column) const
  {
    if (dense)
      return scale * U(row - first_row, column - first_column);
    Complex sum = 0;
    for (std::size_t l = 0; l < U.n_columns; ++l)
      sum += U(row - first_row, l) * V(column - first_column, l);
    return scale * sum;
  }

  LeafMaker::LeafMaker(const BlockLayout &layout,
                       BlockFunction entries,
                       const double tolerance,
                       const bool recompress)
    : layout(layout)
    , entries(std::move(entries))
    , tolerance(tolerance)
    , recompress(recompress)
  {}

  Panel LeafMaker::dense(const Indices &rows, const Indices &columns)
  {
    const std::size_t n_groups = n_groups_for(rows.size());
    buffer.resize(std::max(buffer.size(), rows.size() * columns.size()));
    groups.resize(std::max(groups.size(), n_groups * columns.size()));
    entries(rows, columns, buffer.data());
    for (std::size_t j = 0; j < columns.size(); ++j)
      to_groups(&buffer[j * rows.size()], rows.size(), &groups[j * n_groups]);
    return Panel::of(groups.data(), n_groups, columns.size());
  }

  void LeafMaker::make(const BlockLayout::Block &block,
                       const std::function<void(const Leaf &)> &consume)
  {
    const std::array<Indices, 2> lists{
        {layout.indices(0, block.row), layout.indices(1, block.column)}};
    Leaf leaf;
    leaf.first_row = layout.row_cluster(block).begin;
    leaf.first_column = layout.column_cluster(block).begin;

    const auto line = [this, &lists](const unsigned int side, const std::size_t index,
                                     Complex *values) {
      const Indices one(&lists[side][index], 1);
      entries(side == 0 ? one : lists[0], side == 0 ? lists[1] : one, values);
    };
    if (block.far && cross.approximate(lists[0].size(), lists[1].size(), line, tolerance / 3))
    {
      if (recompress)
        cross.recompress(0.5 * tolerance);
      leaf.dense = false;
      leaf.U = cross.factor(0);
      leaf.V = cross.factor(1);
    }
    else if (block.far && std::max(lists[0].size(), lists[1].size()) > 256)
    {
      for (const BlockLayout::Block &half : layout.halves(block))
        make(half, consume);
      return;
    }
    else
      leaf.U = dense(lists[0], lists[1]);
    if (leaf.U.n_columns > 0)
      consume(leaf);
  }
} // namespace nearbem::internal
