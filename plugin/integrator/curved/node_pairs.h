// Matrix entries as sums over pairs of quadrature nodes, for cells of any shape and degree.
#pragma once

#include "integrator/flat/pair_sums.h"
#include "integrator/node_sums.h"

namespace nearbem::internal
{
  /// (a + b d/dn_x)(a' + b' d/dn_y) G, where x is on the first side and y on the second.
  struct PairKernel
  {
    PairKernel exchanged() const { return {wave, second, first, by_parts}; }

    const Wave &wave;
    Weights first;
    Weights second;
    /// Whether the term with both derivatives is Maue's. The nodes then have the weights of the
    /// curls too, as map_nodes() makes them.
    bool by_parts;
  };

  /// Every node of one cell with every node of eight others. Each group of `lanes` holds one node
  /// of each of the eight, which are the first side. Entry a * stride + b of `values` receives
  /// the sums for their shape function a and the one's b.
  void sum_all_pairs(const PairKernel &kernel,
                     const Nodes &lanes,
                     const Nodes &one,
                     std::size_t stride,
                     ValueGroup *values);

  /// Each node of `first` with the same of `second`. Both are padded, and `shift` is the origin of
  /// the first less that of the second. The lanes of `sums`, by the shape function of the first and
  /// then of the second, add up to what is added to the entries.
  void add_matched_pairs(const PairKernel &kernel,
                         const Nodes &first,
                         const Nodes &second,
                         const Vec3 &shift,
                         ValueGroup *sums);
} // namespace nearbem::internal
