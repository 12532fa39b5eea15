// Constant collocation and linear Galerkin: one matrix for each wavenumber, and no error control.
#include "acoustics/low_order/linear_system.h"
#include "acoustics/memory.h"
#include "acoustics/region_solver.h"

namespace nearbem::internal
{
  namespace
  {
    class LowOrderSolver : public RegionSolver
    {
    public:
      explicit LowOrderSolver(std::shared_ptr<const LinearSpace> space)
        : space(std::move(space))
      {}

      AcousticSolver::Plan plan(const Complex &wavenumber, const double memory) override
      {
        const Setup &setup = *space->setup;
        const std::size_t n = space->n_unknowns;
        const auto total = [&](const double matrix) {
          return 1500. * static_cast<double>(space->n_cells()) +
                 (matrix + solve_bytes(n)) / setup.processes.size;
        };
        const double dense = total(dense_bytes(n, space->tolerances(wavenumber, false).matrix));
        if (!setup.compresses_matrix(n, dense <= memory))
          return {n, false, dense};
        const LinearSystem system(space, wavenumber, true);
        return {n, true,
                total(estimate_bytes(*layout(true), system.entries(),
                                     space->tolerances(wavenumber, true).matrix))};
      }

      AcousticSolver::Assembly assemble(const Complex &wavenumber,
                                        const AcousticSolver::Plan &plan) override
      {
        system.reset();
        auto next = std::make_unique<LinearSystem>(space, wavenumber, plan.compressed);
        const AcousticSolver::Assembly assembly = next->assemble(layout(plan.compressed));
        system = std::move(next);
        held = plan.bytes;
        return assembly;
      }

      void solve(RegionSolution &solution,
                 const std::vector<Listener> & /*listeners*/,
                 const double memory) override
      {
        const LinearSystem::Outcome outcome = system->solve(solution.sources, memory - held);
        solution.field = outcome.field;
        solution.iterations = outcome.iterations;
        solution.n_unknowns = space->n_unknowns;
      }

      std::shared_ptr<const SurfaceField> solve_for(const Sources &sources,
                                                    const double memory) override
      {
        return system->solve_for(sources, memory - held).field;
      }

      double held_bytes() const override { return held; }

    private:
      const std::shared_ptr<const BlockLayout> &layout(const bool compressed)
      {
        std::shared_ptr<const BlockLayout> &kept = layouts[compressed ? 1 : 0];
        if (!kept)
        {
          const std::vector<Box> boxes = space->test->boxes();
          kept = std::make_shared<BlockLayout>(boxes, boxes, compressed, space->setup->processes);
        }
        return kept;
      }

      std::shared_ptr<const LinearSpace> space;
      /// Dense and compressed. They serve every wavenumber.
      std::array<std::shared_ptr<const BlockLayout>, 2> layouts;
      std::unique_ptr<LinearSystem> system;
      /// The bytes of `system`.
      double held = 0;
    };
  } // namespace

  std::unique_ptr<RegionSolver> make_low_order_solver(std::shared_ptr<const Boundary> boundary,
                                                      std::shared_ptr<const Setup> setup)
  {
    return std::make_unique<LowOrderSolver>(
        std::make_shared<LinearSpace>(std::move(boundary), std::move(setup)));
  }
} // namespace nearbem::internal
