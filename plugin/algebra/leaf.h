// The entries of one block, in full or as a product of low rank.
#pragma once

#include "algebra/block_layout.h"
#include "algebra/kernels/cross_approximation.h"

namespace nearbem::internal
{
  /// The block is scale U V^T, or scale U if it is dense. The vectors below are whole ones.
  struct Leaf
  {
    /// y += A x
    void add_product(const ValueGroup *x, ValueGroup *y, std::vector<Complex> &scratch) const;

    /// y += A^T x
    void
    add_transposed_product(const ValueGroup *x, ValueGroup *y, std::vector<Complex> &scratch) const;

    /// Adds a row of the matrix, if it crosses this block, to y.
    void add_row(std::size_t row, ValueGroup *y, std::vector<Complex> &scratch) const;

    /// An entry of the matrix that is in this block.
    Complex operator()(std::size_t row, std::size_t column) const;

    /// With the padding.
    std::size_t end_row() const { return first_row + U.n_groups * group_size; }
    std::size_t end_column() const
    {
      return first_column + (dense ? U.n_columns : V.n_groups * group_size);
    }

    std::size_t bytes() const { return U.bytes() + V.bytes(); }

    /// In the order of the trees.
    std::size_t first_row = 0;
    std::size_t first_column = 0;
    bool dense = true;
    Panel U;
    Panel V;
    double scale = 1;

  private:
    /// y += scale V t, where a dense block's V is the identity.
    void spread(std::vector<Complex> &t, ValueGroup *y) const;
  };

  /// Computes leaves. Each thread needs its own.
  class LeafMaker
  {
  public:
    /// `tolerance` is that of the far blocks.
    LeafMaker(const BlockLayout &layout, BlockFunction entries, double tolerance, bool recompress);

    /// Passes on the block's leaf, or several if its rank turns out to be high. They are in double
    /// precision and last only for the call.
    void make(const BlockLayout::Block &block, const std::function<void(const Leaf &)> &consume);

    /// Any rows and columns, in full. The result lasts until the next call.
    Panel dense(const Indices &rows, const Indices &columns);

  private:
    const BlockLayout &layout;
    BlockFunction entries;
    double tolerance;
    bool recompress;
    CrossApproximation cross;
    std::vector<Complex> buffer;
    GroupVector groups;
  };
} // namespace nearbem::internal
