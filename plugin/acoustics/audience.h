// The points at which the accuracy counts.
#pragma once

#include "acoustics/region_solver.h"

namespace nearbem::internal
{
  class Audience
  {
  public:
    /// Collective. The solution has its regions and its sources. Only the adaptive formulation has
    /// any listeners.
    Audience(const Solution &solution, const std::vector<dealii::Point<3>> &points);

    /// Collective. Where the parities of a region cancel at its listeners, as in a shadow, each
    /// must be more accurate than the whole, and is solved again. `whole` is a view of the
    /// solution.
    void allow_for_cancelling(Solution &solution,
                              const AcousticSolution &whole,
                              const std::function<void(RegionSolution &)> &solve) const;

    /// For each region, folded into the part that the mesh describes.
    std::vector<std::vector<Listener>> listeners;

  private:
    /// The same as they were given, if there are symmetries.
    std::vector<std::vector<dealii::Point<3>>> unfolded;
  };
} // namespace nearbem::internal
