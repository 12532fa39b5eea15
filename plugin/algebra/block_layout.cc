#include "algebra/block_layout.h"

#include <numeric>

namespace nearbem::internal
{
  namespace
  {
    /// Clusters are far apart when the smaller diameter is at most this times their distance.
    constexpr double admissibility = 6;
    constexpr std::size_t near_block_size = 48;
    constexpr std::size_t dense_block_size = 256;

    bool coincide(const std::vector<Box> &rows, const std::vector<Box> &columns)
    {
      return std::equal(
          rows.begin(), rows.end(), columns.begin(), columns.end(),
          [](const Box &a, const Box &b) { return a.distance_to(b) <= b.diameter(); });
    }

    std::array<ClusterTree, 2>
    make_trees(std::vector<Box> rows, const std::vector<Box> &columns, const bool square)
    {
      if (!square)
        return {{ClusterTree(rows), ClusterTree(columns)}};
      for (std::size_t i = 0; i < rows.size(); ++i)
        rows[i].include(columns[i]);
      const ClusterTree tree(rows);
      return {{tree, tree}};
    }
  } // namespace

  BlockLayout::BlockLayout(const std::vector<Box> &row_boxes,
                           const std::vector<Box> &column_boxes,
                           const bool compressed,
                           const Processes &processes,
                           const std::vector<Box> &column_zones)
    : processes(processes)
    , compressed(compressed)
    , square(coincide(row_boxes, column_boxes))
    , trees(make_trees(row_boxes, column_boxes, square))
    , first_rows(processes.size + 1, size(0))
  {
    zones.resize(column_zones.empty() ? 0 : trees[1].clusters.size());
    for (std::size_t c = zones.size(); c-- > 0;)
      if (const ClusterTree::Cluster &cluster = trees[1].clusters[c]; cluster.first_child == 0)
        for (const unsigned int column : indices(1, c))
          zones[c].include(column_zones[column]);
      else
        for (const std::size_t child : {cluster.first_child, cluster.first_child + 1})
          zones[c].include(zones[child]);

    // Each strip stores its own factors for the far columns, so strips are kept few.
    const std::size_t n_strips = std::max(16U, 4 * processes.size);
    const std::vector<std::size_t> clusters =
        trees[0].cut(std::max<std::size_t>(128, size(0) / n_strips + 4 * group_size));

    std::vector<double> costs;
    std::vector<Block> found;
    for (const std::size_t cluster : clusters)
    {
      found.clear();
      add_blocks({cluster, 0, false}, found);
      costs.push_back(std::accumulate(
          found.begin(), found.end(), 0., [this](const double sum, const Block &block) {
            constexpr std::size_t typical_rank = 20;
            const std::size_t m = row_cluster(block).size();
            const std::size_t n = column_cluster(block).size();
            return sum +
                   static_cast<double>(block.far ? std::min(m * n, typical_rank * (m + n)) : m * n);
          }));
    }

    const double total = std::max(1., std::accumulate(costs.begin(), costs.end(), 0.));
    double before = 0;
    unsigned int begun = 0;
    for (std::size_t s = 0; s < clusters.size(); before += costs[s++])
    {
      const unsigned int owner =
          std::min(processes.size - 1,
                   static_cast<unsigned int>(processes.size * (before + costs[s] / 2) / total));
      for (; begun <= owner; ++begun)
        first_rows[begun] = trees[0].clusters[clusters[s]].begin;
      if (owner == processes.rank)
      {
        const std::size_t begin = blocks.size();
        add_blocks({clusters[s], 0, false}, blocks);
        strips.push_back({clusters[s], begin, blocks.size()});
      }
    }
  }

  std::array<BlockLayout::Block, 2> BlockLayout::halves(const Block &block) const
  {
    const std::size_t row = row_cluster(block).first_child;
    const std::size_t column = column_cluster(block).first_child;
    if (row_cluster(block).size() > column_cluster(block).size())
      return {{{row, block.column, block.far}, {row + 1, block.column, block.far}}};
    return {{{block.row, column, block.far}, {block.row, column + 1, block.far}}};
  }

  void BlockLayout::add_blocks(const Block &block, std::vector<Block> &found) const
  {
    const ClusterTree::Cluster &rows = row_cluster(block);
    const ClusterTree::Cluster &columns = column_cluster(block);
    if (rows.size() == 0 || columns.size() == 0)
      return;
    const double distance = rows.box.distance_to(columns.box);
    const bool far =
        compressed && distance > 0 &&
        (zones.empty() || rows.box.distance_to(zones[block.column]) > 0) &&
        std::min(rows.box.diameter(), columns.box.diameter()) <= admissibility * distance;
    if (std::max(rows.size(), columns.size()) <= (compressed ? near_block_size : dense_block_size))
      found.push_back({block.row, block.column, false});
    else if (far)
      found.push_back({block.row, block.column, true});
    else
      for (const Block &half : halves(block))
        add_blocks(half, found);
  }

  Indices BlockLayout::indices(const unsigned int side, const std::size_t cluster) const
  {
    const ClusterTree::Cluster &range = trees[side].clusters[cluster];
    return {trees[side].order.data() + range.begin, range.size()};
  }

  GroupVector BlockLayout::to_tree_order(const unsigned int side, const Complex *values) const
  {
    GroupVector vector(n_groups_for(size(side)));
    for (std::size_t i = 0; i < size(side); ++i)
      vector[i / group_size].set(i % group_size, values[trees[side].order[i]]);
    return vector;
  }

  void BlockLayout::from_tree_order(const unsigned int side,
                                    const GroupVector &vector,
                                    Complex *values) const
  {
    for (std::size_t i = 0; i < size(side); ++i)
      values[trees[side].order[i]] = entry(vector.data(), i);
  }

  std::vector<bool> BlockLayout::own_rows() const
  {
    std::vector<bool> own(size(0));
    for (std::size_t i = first_rows[processes.rank]; i < first_rows[processes.rank + 1]; ++i)
      own[trees[0].order[i]] = true;
    return own;
  }

  void BlockLayout::share_rows(GroupVector &vector) const
  {
    std::vector<int> offsets;
    for (const std::size_t row : first_rows)
      offsets.push_back(static_cast<int>(2 * group_size * n_groups_for(row)));
    processes.share(reinterpret_cast<double *>(vector.data()), offsets);
  }
} // namespace nearbem::internal
