// Two systems on one tiling: at its degrees, and at one less. The finer solution is the answer, and
// the difference gives the estimate.
#pragma once

#include "acoustics/adaptive/nodal_system.h"
#include "acoustics/adaptive/refinement.h"
#include "acoustics/region_solver.h"

namespace nearbem::internal
{
  /// What a solve on both levels found.
  struct Verdict
  {
    /// The largest error that refinement should lower. Besides the estimate it covers the velocity
    /// on soft walls, and the power unless that is out of reach.
    double error = 0;
    /// Whether that is one whose square the cells add up to.
    bool adds_in_squares = false;
    /// The relative error in the results for one of 1 in the entries.
    double amplification = 1;
    std::shared_ptr<const Tiling> tiling;
    /// For each of its cells.
    std::vector<Indicator> indicators;
  };

  /// All is collective.
  class Levels
  {
  public:
    /// Plans both, and assembles nothing. The other arguments are as for NodalSystem.
    Levels(const std::shared_ptr<const Boundary> &boundary,
           const std::shared_ptr<const Setup> &setup,
           Tiling cells,
           const Complex &wavenumber,
           double accuracy,
           double tolerance,
           double memory);

    void assemble(const Progress &progress);

    /// Fills in the field and its errors. Constants have no coarser level, and so no verdict.
    /// `amplification` is the last that was measured.
    std::optional<Verdict> solve(RegionSolution &solution,
                                 const std::vector<Listener> &listeners,
                                 const SharpSides &sides,
                                 double amplification,
                                 double memory) const;

    /// As RegionSolver::solve_for().
    std::shared_ptr<const SurfaceField> solve_for(const Sources &sources, double memory) const;

    const std::shared_ptr<const Tiling> tiling;
    const double tolerance;
    /// The finer level's, with the bytes of both.
    AcousticSolver::Plan plan;

  private:
    std::optional<NodalSystem> coarse;
    NodalSystem fine;
  };
} // namespace nearbem::internal
