// This process's share of a dense or compressed matrix.
#pragma once

#include "algebra/arena.h"
#include "algebra/leaf.h"

namespace nearbem::internal
{
  /// The constructor and the free functions are collective.
  class StoredMatrix
  {
  public:
    /// A tolerance of zero goes with a layout that is not compressed.
    StoredMatrix(std::shared_ptr<const BlockLayout> layout, const BlockFunction &entries, double tolerance, const Progress &progress);

    /// This process's rows of the products with each vector, in one pass over the entries.
    void multiply(const std::vector<GroupVector> &x, std::vector<GroupVector> &y) const;

    /// The contribution of this process's rows to the product with the transpose.
    GroupVector multiply_transposed(const GroupVector &x) const;

    /// The entries whose rows and columns are both those of a cluster in one of the strips.
    GroupVector diagonal_block(std::size_t strip, const ClusterTree::Cluster &cluster) const;

    std::size_t bytes() const;

    std::shared_ptr<const BlockLayout> layout;
    /// The largest relative error, in the l2 norm, of some rows of each strip.
    double sampled_error = 0;

  private:
    void check_rows(const BlockFunction &entries, double tolerance);

    /// For each block of the layout.
    std::vector<std::vector<Leaf>> leaves;
    std::vector<Arena> arenas;
  };

  void check_compression_tolerance(double tolerance);

  /// The bytes that a StoredMatrix would take on all processes together, from a sample of its far blocks.
  double estimate_bytes(const BlockLayout &layout, const BlockFunction &entries, double tolerance);

  /// Adds the product with x to y without storing the matrix. Both are whole, in the original order.
  void add_product_once(const BlockLayout &layout, const BlockFunction &entries, double tolerance, const Complex *x, Complex *y, const Progress &progress);
} // namespace nearbem::internal
