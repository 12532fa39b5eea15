// Dense matrices on the icosphere of 5,120 cells at ka = 10.
#include <nearbem/hierarchical_matrix.h>
#include <nearbem/operator_blocks.h>

#include "base/kernels/cluster_tree.h"
#include "harness.h"
#include "support/sound.h"
#include "support/worst.h"

#include <deal.II/base/multithread_info.h>

namespace benchmarks
{
  namespace
  {
    using nearbem::OperatorBlocks;
    using testing::Complex;

    /// The time of an entry, with and without storing it, and the largest relative error of the
    /// entries of some tiles. That is measured against nearbem itself at a tolerance of 1e-9, so it
    /// shows the error of the rules and would not show a wrong formula.
    double dense_entries(benchmark::State &state,
                         const std::function<OperatorBlocks(const testing::Space &, double)> &make,
                         const double tolerance)
    {
      const testing::Space space(testing::icosphere(4), 0, false);
      OperatorBlocks blocks = make(space, tolerance);
      const std::vector<unsigned int> order =
          nearbem::internal::ClusterTree(nearbem::internal::plain_boxes(blocks.column_boxes()))
              .order;
      constexpr std::size_t tile = 160;
      const auto part = [&](const std::size_t first) {
        return dealii::ArrayView<const unsigned int>(&order[first], tile);
      };
      std::vector<Complex> entries(tile * tile);
      const auto n_entries = static_cast<double>(order.size() * order.size());
      const double time = seconds(
                              [&] {
                                for (std::size_t i = 0; i < order.size(); i += tile)
                                  for (std::size_t j = 0; j < order.size(); j += tile)
                                    blocks(part(i), part(j), entries.data());
                              },
                              3) /
                          n_entries;

      OperatorBlocks tight = make(space, 1e-9);
      std::vector<Complex> exact(entries.size());
      double error = 0;
      for (std::size_t j = 0; j < order.size(); j += tile)
      {
        blocks(part(0), part(j), entries.data());
        tight(part(0), part(j), exact.data());
        for (std::size_t e = 0; e < exact.size(); ++e)
          error = testing::worse(error, std::abs(entries[e] / exact[e] - 1.));
      }
      const double stored =
          seconds([&] { const nearbem::HierarchicalMatrix matrix(blocks, 0.); }, 3) / n_entries;
      state.counters = {{"U", time / U()}, {"U_stored", stored / U()}, {"error", error}};
      return time;
    }

    double two_threads(benchmark::State &state)
    {
      testing::Solver::AdditionalData settings =
          testing::settings_for(testing::Formulation::collocation, 1e-6);
      settings.storage = testing::Solver::Storage::dense;
      testing::Solver solver(testing::icosphere(4), {}, settings);
      const double one = seconds([&] { solver.assemble(10); });
      dealii::MultithreadInfo::set_thread_limit(2);
      const double two = seconds([&] { solver.assemble(10); });
      dealii::MultithreadInfo::set_thread_limit(1);
      state.counters = {{"over_one_thread", one / two},
                        {"U_one_thread", one / U() / (5120. * 5120)}};
      return two;
    }
  } // namespace

  void add_assembly()
  {
    add("dense/burton_miller_entry", [](benchmark::State &state) {
      return dense_entries(
          state,
          [](const testing::Space &space, const double tolerance) {
            return OperatorBlocks::collocation(*space.mapping, space.dofs,
                                               nearbem::double_layer(10., tolerance) +
                                                   Complex(0, 0.1) *
                                                       nearbem::hypersingular(10., tolerance));
          },
          1e-6);
    });
    add("dense/galerkin_single_layer_entry", [](benchmark::State &state) {
      return dense_entries(
          state,
          [](const testing::Space &space, const double tolerance) {
            return OperatorBlocks::galerkin(*space.mapping, space.dofs, space.dofs,
                                            nearbem::single_layer(10., tolerance));
          },
          1e-3);
    });
    add("dense/two_threads", two_threads);
  }
} // namespace benchmarks
