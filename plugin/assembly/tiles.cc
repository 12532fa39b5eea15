#include "assembly/tiles.h"

#include "base/kernels/cluster_tree.h"
#include "base/parallel.h"

namespace nearbem::internal
{
  void for_each_tile(
      const OperatorBlocks &blocks,
      const dealii::IndexSet &wanted,
      const std::function<void(const TileIndices &, const TileIndices &, const Complex *)> &consume)
  {
    const std::vector<Box> all_boxes = plain_boxes(blocks.row_boxes());
    std::vector<unsigned int> numbers;
    std::vector<Box> boxes;
    for (const dealii::types::global_dof_index row : wanted)
    {
      numbers.push_back(static_cast<unsigned int>(row));
      boxes.push_back(all_boxes[row]);
    }
    ClusterTree rows(boxes);
    for (unsigned int &row : rows.order)
      row = numbers[row];
    const ClusterTree columns(plain_boxes(blocks.column_boxes()));
    const std::vector<std::size_t> strips =
        rows.cut(std::clamp<std::size_t>(boxes.size() / 6, 64, 512));
    const std::vector<std::size_t> tiles = columns.cut(512);
    const auto indices = [](const ClusterTree &tree, const std::size_t c) {
      return TileIndices(tree.order.data() + tree.clusters[c].begin, tree.clusters[c].size());
    };

    std::vector<OperatorBlocks> workers(n_workers(), blocks);
    std::vector<std::vector<Complex>> entries(n_workers());
    parallel_for(strips.size(), [&](const std::size_t strip, const unsigned int worker) {
      for (const std::size_t tile : tiles)
      {
        const TileIndices i = indices(rows, strips[strip]);
        const TileIndices j = indices(columns, tile);
        entries[worker].resize(i.size() * j.size());
        workers[worker](i, j, entries[worker].data());
        consume(i, j, entries[worker].data());
      }
    });
  }

} // namespace nearbem::internal
