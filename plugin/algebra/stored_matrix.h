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
    /// `tolerance` is the error that the entries may have. It is that of the far blocks, if the
    /// layout has any, and it sets the precision of the storage.
    StoredMatrix(std::shared_ptr<const BlockLayout> layout,
                 const BlockFunction &entries,
                 double tolerance,
                 const Progress &progress);

    /// This process's rows of the products with each vector, in one pass over the entries.
    void multiply(const std::vector<GroupVector> &x, std::vector<GroupVector> &y) const;

    /// Collective. Both vectors are whole, in the original order.
    void multiply(const Complex *x, Complex *y) const;

    /// Collective. The whole product with the transpose.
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

  /// Single precision rounds to 6e-8, which is lost in an error of this size.
  inline bool fits_single_precision(const double tolerance) { return tolerance >= 1e-6; }

  inline double bytes_per_entry(const double tolerance)
  {
    return fits_single_precision(tolerance) ? sizeof(std::complex<float>) : sizeof(Complex);
  }

  inline double dense_bytes(const std::size_t n, const double tolerance)
  {
    return static_cast<double>(n) * static_cast<double>(n) * bytes_per_entry(tolerance);
  }

  /// The bytes that a StoredMatrix would take on all processes together, from a sample of its far
  /// blocks.
  double estimate_bytes(const BlockLayout &layout, const BlockFunction &entries, double tolerance);

  /// Adds the product with x to y without storing the matrix. Both are whole, in the original
  /// order.
  void add_product_once(const BlockLayout &layout,
                        const BlockFunction &entries,
                        double tolerance,
                        const Complex *x,
                        Complex *y,
                        const Progress &progress);
} // namespace nearbem::internal
