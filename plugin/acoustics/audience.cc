#include "acoustics/audience.h"

#include "acoustics/incident.h"
#include "acoustics/results/near_field.h"
#include "adapters/checks.h"
#include "adapters/points.h"

namespace nearbem::internal
{
  Audience::Audience(const Solution &solution, const std::vector<dealii::Point<3>> &points)
    : listeners(solution.regions->boundaries.size())
  {
    const FluidRegions &regions = *solution.regions;
    const Surface &surface = *regions.surface;
    check_points(to_list(dealii::make_array_view(points)));
    std::vector<Vec3> folded;
    for (std::size_t i = 0; i < points.size() && regions.setup->settings.formulation ==
                                                     AcousticSolver::Formulation::adaptive;
         ++i)
      folded.push_back(surface.symmetry.folded(to_vec(points[i])));
    const std::vector<FluidRegions::Place> places = regions.locate(folded, true);
    unfolded.resize(surface.symmetry.axes_mask == 0 ? 0 : listeners.size());
    for (std::size_t i = 0; i < places.size(); ++i)
      if (const unsigned int region = places[i].region;
          region != FluidRegions::Place::none &&
          !is_on_a_monopole(solution.sources[region], surface, to_vec(points[i])))
      {
        listeners[region].push_back({folded[i], places[i].contact});
        if (!unfolded.empty())
          unfolded[region].push_back(points[i]);
      }
  }

  void Audience::allow_for_cancelling(Solution &solution,
                                      const AcousticSolution &whole,
                                      const std::function<void(RegionSolution &)> &solve) const
  {
    const AcousticSolver::AdditionalData &settings = solution.regions->setup->settings;
    for (unsigned int region = 0; region < unfolded.size(); ++region)
    {
      std::vector<RegionSolution *> parts;
      for (RegionSolution &part : solution.parts)
        if (part.region == region && part.field)
          parts.push_back(&part);
      if (parts.size() < 2 || unfolded[region].empty())
        continue;

      const auto combined = [&](const double RegionSolution::*of) {
        double sum = 0;
        for (const RegionSolution *part : parts)
          sum = std::hypot(sum, part->*of);
        return sum;
      };
      double size = 0;
      for (const AcousticSolution::Sample &sample : whole.field(unfolded[region]))
        size = std::hypot(size, std::abs(sample.pressure));
      size = std::max(size, floor_of_pressures * combined(&RegionSolution::listeners_size));
      if (combined(&RegionSolution::listeners_error) > settings.accuracy * size && !settings.degree)
        for (RegionSolution *part : parts)
        {
          part->most_listeners_size = size / std::sqrt(parts.size());
          part->warnings.clear();
          solve(*part);
        }
      if (size > 0)
        parts[0]->estimated_error =
            std::max(parts[0]->estimated_error, combined(&RegionSolution::listeners_error) / size);
    }
  }
} // namespace nearbem::internal
