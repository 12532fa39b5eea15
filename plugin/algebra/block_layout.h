// How a matrix is cut into blocks, and which process has which.
#pragma once

#include "algebra/kernels/panel.h"
#include "algebra/processes.h"
#include "base/kernels/cluster_tree.h"

#include <deal.II/base/array_view.h>

namespace nearbem::internal
{
  using Indices = dealii::ArrayView<const unsigned int>;

  /// Writes a block by columns. Each thread calls its own copy.
  using BlockFunction =
      std::function<void(const Indices &rows, const Indices &columns, Complex *block)>;

  /// Called in the caller's thread with the fraction done. It may be empty.
  using Progress = std::function<void(double)>;

  /// The rows are cut into strips, and no block crosses a strip. A strip belongs to one process and
  /// is multiplied by one thread, so products need no reduction, and have the same bits for any
  /// number of threads. Vectors are kept in the order of the trees.
  class BlockLayout
  {
  public:
    /// Two clusters.
    struct Block
    {
      std::size_t row;
      std::size_t column;
      /// Whether they are far enough apart to try a low rank.
      bool far;
    };

    struct Strip
    {
      std::size_t cluster;
      /// Its range of `blocks`.
      std::size_t begin;
      std::size_t end;
    };

    /// Without `compressed` no block is far. Nor is one whose rows meet the zone of one of its
    /// columns, if `column_zones` are given.
    BlockLayout(const std::vector<Box> &row_boxes,
                const std::vector<Box> &column_boxes,
                bool compressed,
                const Processes &processes,
                const std::vector<Box> &column_zones = {});

    const ClusterTree::Cluster &row_cluster(const Block &block) const
    {
      return trees[0].clusters[block.row];
    }
    const ClusterTree::Cluster &column_cluster(const Block &block) const
    {
      return trees[1].clusters[block.column];
    }

    /// The original indices of a cluster of rows (side 0) or columns (side 1).
    Indices indices(unsigned int side, std::size_t cluster) const;
    std::size_t size(const unsigned int side) const { return trees[side].order.size(); }

    /// The two halves of a block, across its larger cluster.
    std::array<Block, 2> halves(const Block &block) const;

    GroupVector to_tree_order(unsigned int side, const Complex *values) const;
    void from_tree_order(unsigned int side, const GroupVector &vector, Complex *values) const;

    /// For each row, whether this process has it.
    std::vector<bool> own_rows() const;

    /// Each process has filled its own rows. Afterwards all have all.
    void share_rows(GroupVector &vector) const;

    Processes processes;
    bool compressed;
    /// Whether row i lies where column i does. The two trees are then the same.
    bool square;
    std::array<ClusterTree, 2> trees;
    /// This process's.
    std::vector<Strip> strips;
    std::vector<Block> blocks;
    /// For each process, its first row in the tree's order, and then the number of rows.
    std::vector<std::size_t> first_rows;

  private:
    void add_blocks(const Block &block, std::vector<Block> &found) const;

    /// For each cluster of columns, or empty.
    std::vector<Box> zones;
  };
} // namespace nearbem::internal
