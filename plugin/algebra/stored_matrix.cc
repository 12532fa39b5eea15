#include "algebra/stored_matrix.h"

#include <nearbem/exceptions.h>

#include "base/parallel.h"
#include "base/text.h"

#include <atomic>

namespace nearbem::internal
{
  namespace
  {
    /// Runs `body` on each item with the thread's own LeafMaker.
    void with_leaf_makers(const BlockLayout &layout,
                          const LeafMaker &prototype,
                          const std::size_t n_items,
                          const Progress &progress,
                          const std::function<void(std::size_t, unsigned int, LeafMaker &)> &body)
    {
      layout.processes.together([&] {
        std::vector<LeafMaker> makers(n_workers(), prototype);
        std::atomic<std::size_t> done{0};
        parallel_for(n_items, [&](const std::size_t item, const unsigned int worker) {
          body(item, worker, makers[worker]);
          if (const std::size_t count = ++done; worker == 0 && progress)
            progress(static_cast<double>(count) / static_cast<double>(n_items));
        });
      });
    }

    /// Copies the leaf to the arena, scaled to suit single precision whatever the units.
    Leaf keep(Leaf leaf, const bool single_precision, Arena &arena)
    {
      for (Panel *panel : {&leaf.V, &leaf.U})
      {
        const auto *values = static_cast<const ValueGroup *>(panel->data);
        const std::size_t n_groups = panel->n_groups * panel->n_columns;
        if (n_groups == 0)
          continue;
        const double largest = largest_part(values, n_groups);
        AssertThrow(std::isfinite(largest),
                    ExcNonFiniteInput("A block of the matrix has an entry that is not finite."));
        const int exponent = largest > 1e-300 ? std::ilogb(largest) : 0;
        leaf.scale = std::ldexp(leaf.scale, exponent);
        panel->single_precision = single_precision;
        void *stored = arena.allocate(panel->bytes());
        store_scaled(values, n_groups, std::ldexp(1., -exponent), single_precision, stored);
        panel->data = stored;
      }
      return leaf;
    }
  } // namespace

  void check_compression_tolerance(const double tolerance)
  {
    AssertThrow(tolerance >= 1e-10 && tolerance <= 1e-2,
                ExcInvalidTolerance(text("The compression tolerance ", tolerance,
                                         " is outside the range from 1e-10 to 0.01.")));
  }

  StoredMatrix::StoredMatrix(std::shared_ptr<const BlockLayout> block_layout,
                             const BlockFunction &entries,
                             const double tolerance,
                             const Progress &progress)
    : layout(std::move(block_layout))
    , leaves(layout->blocks.size())
    , arenas(n_workers())
  {
    // Runs of blocks go to one thread, so that they lie in memory in the order of the products.
    constexpr std::size_t longest_run = 32;
    const std::size_t run = std::clamp<std::size_t>(leaves.size() / 256, 1, longest_run);
    with_leaf_makers(
        *layout, {*layout, entries, tolerance, true}, (leaves.size() + run - 1) / run, progress,
        [&](const std::size_t item, const unsigned int worker, LeafMaker &maker) {
          for (std::size_t b = item * run; b < std::min(leaves.size(), (item + 1) * run); ++b)
            maker.make(layout->blocks[b], [&](const Leaf &leaf) {
              leaves[b].push_back(keep(leaf, fits_single_precision(tolerance), arenas[worker]));
            });
        });
    if (layout->compressed)
      check_rows(entries, tolerance);
  }

  void StoredMatrix::check_rows(const BlockFunction &entries, const double tolerance)
  {
    constexpr std::size_t rows_per_strip = 4;
    std::vector<double> errors(layout->strips.size());
    with_leaf_makers(
        *layout, {*layout, entries, 0, false}, errors.size(), {},
        [&](const std::size_t s, unsigned int, LeafMaker &maker) {
          const BlockLayout::Strip &strip = layout->strips[s];
          const ClusterTree::Cluster &cluster = layout->trees[0].clusters[strip.cluster];
          std::vector<Complex> scratch;
          for (std::size_t sample = 0; sample < std::min(rows_per_strip, cluster.size()); ++sample)
          {
            const std::size_t row =
                cluster.begin + (5 * sample + 2) * cluster.size() / (5 * rows_per_strip + 1);
            GroupVector stored(n_groups_for(layout->size(1)));
            for (std::size_t b = strip.begin; b < strip.end; ++b)
              for (const Leaf &leaf : leaves[b])
                leaf.add_row(row, stored.data(), scratch);

            double error = 0;
            double norm = 0;
            for (const std::size_t part : layout->trees[1].cut(1024))
            {
              const Panel exact =
                  maker.dense({&layout->trees[0].order[row], 1}, layout->indices(1, part));
              for (std::size_t j = 0; j < exact.n_columns; ++j)
              {
                const Complex value = exact(0, j);
                error += std::norm(value -
                                   entry(stored.data(), layout->trees[1].clusters[part].begin + j));
                norm += std::norm(value);
              }
            }
            errors[s] = std::max(errors[s], error == 0 ? 0 : std::sqrt(error / norm));
          }
        });
    sampled_error =
        layout->processes.max(errors.empty() ? 0 : *std::max_element(errors.begin(), errors.end()));
    AssertThrow(sampled_error <= 10 * tolerance,
                ExcNotConverged(text("The compressed matrix is off by ", sampled_error,
                                     " in a sampled row, and its tolerance is ", tolerance,
                                     ". The entries may be less accurate than that: tighten their "
                                     "tolerance, or store the matrix dense.")));
  }

  void StoredMatrix::multiply(const std::vector<GroupVector> &x, std::vector<GroupVector> &y) const
  {
    y.resize(x.size());
    for (GroupVector &vector : y)
      vector.assign(n_groups_for(layout->size(0)), ValueGroup{});
    parallel_for(layout->strips.size(), [&](const std::size_t s, unsigned int) {
      std::vector<Complex> scratch;
      for (std::size_t b = layout->strips[s].begin; b < layout->strips[s].end; ++b)
        for (const Leaf &leaf : leaves[b])
          for (std::size_t v = 0; v < x.size(); ++v)
            leaf.add_product(x[v].data(), y[v].data(), scratch);
    });
  }

  GroupVector StoredMatrix::multiply_transposed(const GroupVector &x) const
  {
    // Each strip has a sum of its own, so that the result is the same for any number of threads.
    std::vector<GroupVector> parts(layout->strips.size());
    parallel_for(parts.size(), [&](const std::size_t s, unsigned int) {
      parts[s].resize(n_groups_for(layout->size(1)));
      std::vector<Complex> scratch;
      for (std::size_t b = layout->strips[s].begin; b < layout->strips[s].end; ++b)
        for (const Leaf &leaf : leaves[b])
          leaf.add_transposed_product(x.data(), parts[s].data(), scratch);
    });
    GroupVector y(n_groups_for(layout->size(1)));
    const Complex one = 1;
    for (const GroupVector &part : parts)
      add_product(Panel::of(part.data(), part.size(), 1), &one, y.data());
    layout->processes.sum(reinterpret_cast<double *>(y.data()), 2 * group_size * y.size());
    return y;
  }

  void StoredMatrix::multiply(const Complex *x, Complex *y) const
  {
    std::vector<GroupVector> product;
    multiply({layout->to_tree_order(1, x)}, product);
    layout->share_rows(product[0]);
    layout->from_tree_order(0, product[0], y);
  }

  GroupVector StoredMatrix::diagonal_block(const std::size_t strip,
                                           const ClusterTree::Cluster &cluster) const
  {
    const std::size_t n_groups = n_groups_for(cluster.size());
    GroupVector result(n_groups * cluster.size());
    for (std::size_t b = layout->strips[strip].begin; b < layout->strips[strip].end; ++b)
      if (const ClusterTree::Cluster &columns = layout->column_cluster(layout->blocks[b]);
          columns.begin < cluster.end && columns.end > cluster.begin)
        for (const Leaf &leaf : leaves[b])
          for (std::size_t j = std::max(cluster.begin, leaf.first_column);
               j < std::min(cluster.end, leaf.end_column()); ++j)
            for (std::size_t i = std::max(cluster.begin, leaf.first_row);
                 i < std::min(cluster.end, leaf.end_row()); ++i)
              result[(j - cluster.begin) * n_groups + (i - cluster.begin) / group_size].set(
                  i % group_size, leaf(i, j));
    return result;
  }

  std::size_t StoredMatrix::bytes() const
  {
    std::size_t total =
        leaves.size() * (sizeof(Leaf) + sizeof(std::vector<Leaf>) + sizeof(BlockLayout::Block));
    for (const Arena &arena : arenas)
      total += arena.size();
    return total;
  }

  double
  estimate_bytes(const BlockLayout &layout, const BlockFunction &entries, const double tolerance)
  {
    const auto perimeter = [&](const BlockLayout::Block &block) {
      return static_cast<double>(layout.row_cluster(block).size() +
                                 layout.column_cluster(block).size());
    };
    double numbers = 0;
    double far_perimeter = 0;
    for (const BlockLayout::Block &block : layout.blocks)
      if (block.far)
        far_perimeter += perimeter(block);
      else
        numbers += static_cast<double>(layout.row_cluster(block).size() *
                                       layout.column_cluster(block).size());

    // Blocks at equal steps of the perimeter, to which their storage is proportional.
    constexpr double n_samples = 24;
    std::vector<BlockLayout::Block> samples;
    double passed = 0;
    for (const BlockLayout::Block &block : layout.blocks)
      for (passed += block.far ? perimeter(block) : 0;
           passed * n_samples > (static_cast<double>(samples.size()) + 0.5) * far_perimeter;)
        samples.push_back(block);
    std::vector<double> ranks(samples.size());
    with_leaf_makers(layout, {layout, entries, tolerance, true}, samples.size(), {},
                     [&](const std::size_t s, unsigned int, LeafMaker &maker) {
                       maker.make(samples[s], [&](const Leaf &leaf) {
                         ranks[s] += static_cast<double>(leaf.bytes()) / sizeof(Complex) /
                                     perimeter(samples[s]);
                       });
                     });
    for (const double rank : ranks)
      numbers += rank * far_perimeter / n_samples;
    return layout.processes.sum(numbers * bytes_per_entry(tolerance));
  }

  void add_product_once(const BlockLayout &layout,
                        const BlockFunction &entries,
                        const double tolerance,
                        const Complex *x,
                        Complex *y,
                        const Progress &progress)
  {
    const GroupVector source = layout.to_tree_order(1, x);
    GroupVector result = layout.to_tree_order(0, y);
    with_leaf_makers(layout, {layout, entries, tolerance, false}, layout.strips.size(), progress,
                     [&](const std::size_t s, unsigned int, LeafMaker &maker) {
                       std::vector<Complex> scratch;
                       for (std::size_t b = layout.strips[s].begin; b < layout.strips[s].end; ++b)
                         maker.make(layout.blocks[b], [&](const Leaf &leaf) {
                           leaf.add_product(source.data(), result.data(), scratch);
                         });
                     });
    layout.share_rows(result);
    layout.from_tree_order(0, result, y);
  }
} // namespace nearbem::internal
