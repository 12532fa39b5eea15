#include "acoustics/adaptive/levels.h"

#include "acoustics/adaptive/differences.h"

namespace nearbem::internal
{
  namespace
  {
    /// Weighs the coarser solution's residual with adjoint solutions.
    struct Weighing
    {
      /// Also raises the amplification to what this sensitivity shows.
      std::vector<Indicator> operator()(const std::vector<Complex> &sensitivity)
      {
        const std::vector<Complex> adjoint = system.solve_adjoint(sensitivity, spare_bytes);
        double sum = 0;
        for (std::size_t i = 0; i < adjoint.size(); ++i)
          sum += std::abs(adjoint[i]) * row_sizes[i];
        amplification = std::max(amplification, sum);
        return indicators_of(*system.space, solution, residual, adjoint);
      }

      const NodalSystem &system;
      const std::vector<Complex> &solution;
      std::vector<Complex> residual;
      double spare_bytes;
      /// Of the terms that each equation adds up.
      std::vector<double> row_sizes{};
      double amplification = 1;
    };

    /// The error at a point, in a small body's far field or in a resonance's amplitude is one
    /// number, and the cells' parts in it can cancel by chance between the levels. This cannot. It
    /// lies midway between what they add up to in phase and at random, since a body has many cells
    /// that are alike.
    double size_unless_cancelled(const std::vector<Indicator> &indicators)
    {
      double in_phase = 0;
      double at_random = 0;
      for (const Indicator &indicator : indicators)
      {
        in_phase += indicator.shares[0] + indicator.shares[1];
        at_random = std::hypot(at_random, indicator.shares[0], indicator.shares[1]);
      }
      return std::sqrt(in_phase * at_random);
    }

    /// Each cell keeps the larger of its shares.
    void include(const std::vector<Indicator> &further, std::vector<Indicator> &indicators)
    {
      for (std::size_t c = 0; c < further.size(); ++c)
        for (unsigned int d = 0; d < 2; ++d)
          indicators[c].shares[d] = std::max(indicators[c].shares[d], further[c].shares[d]);
    }
  } // namespace

  Levels::Levels(const std::shared_ptr<const Boundary> &boundary,
                 const std::shared_ptr<const Setup> &setup,
                 Tiling cells,
                 const Complex &wavenumber,
                 const double accuracy,
                 const double tolerance,
                 const double memory)
    : tiling(std::make_shared<const Tiling>(std::move(cells)))
    , tolerance(tolerance)
    , fine(
          std::make_shared<NodalSpace>(boundary, tiling, 0), setup, wavenumber, accuracy, tolerance)
  {
    double coarse_bytes = 0;
    if (tiling->front().counts[0] > 1)
      coarse_bytes = coarse
                         .emplace(std::make_shared<NodalSpace>(boundary, tiling, 1), setup,
                                  wavenumber, accuracy, tolerance)
                         .plan(memory / 4)
                         .bytes;
    plan = fine.plan(memory - coarse_bytes);
    plan.bytes += coarse_bytes;
  }

  void Levels::assemble(const Progress &progress)
  {
    if (coarse)
      coarse->assemble(part_of(progress, 0, 2));
    fine.assemble(part_of(progress, 1, 2));
  }

  std::shared_ptr<const SurfaceField> Levels::solve_for(const Sources &sources,
                                                        const double memory) const
  {
    const NodalSystem::Load load = fine.load_for(sources);
    std::vector<Complex> x;
    fine.solve(load, x, memory - plan.bytes);
    return fine.field(load, x);
  }

  std::optional<Verdict> Levels::solve(RegionSolution &solution,
                                       const std::vector<Listener> &listeners,
                                       const SharpSides &sides,
                                       const double amplification,
                                       const double memory) const
  {
    const double spare = memory - plan.bytes;
    RegionSolution rougher = solution;
    std::vector<Complex> start;
    if (coarse)
    {
      const NodalSystem::Load load = coarse->load(solution.sources);
      rougher.iterations = coarse->solve(load, start, spare);
      rougher.n_unknowns = start.size();
      rougher.field = coarse->field(load, start);
      start = fine.space->interpolate(*coarse->space, start);
    }
    const NodalSystem::Load load = fine.load(solution.sources);
    std::vector<Complex> x = start;
    solution.iterations = fine.solve(load, x, spare);
    const std::shared_ptr<const NodalField> field = fine.field(load, x);
    solution.field = field;
    solution.n_unknowns = x.size();
    if (!coarse)
      return {};

    const Differences differences(fine, solution, rougher, listeners);
    Weighing weigh{fine, x, fine.residual(load, start), spare};
    for (std::size_t i = 0; i < x.size(); ++i)
      weigh.row_sizes.push_back(std::max(
          {differences.typical_value, std::abs(field->pressures[i]), std::abs(load.values[i])}));
    Verdict verdict;
    verdict.tiling = tiling;
    verdict.indicators = weigh(differences.sensitivity());
    double unless_cancelled = size_unless_cancelled(verdict.indicators);
    if (solution.boundary->enclosed || std::max(amplification, weigh.amplification) > 30)
    {
      const std::vector<Indicator> of_amplitude = weigh(differences.amplitude_sensitivity());
      unless_cancelled = std::max(unless_cancelled, size_unless_cancelled(of_amplitude));
      include(of_amplitude, verdict.indicators);
    }
    include(differences.indicators_of_backs(), verdict.indicators);
    const double accuracy = solution.setup->settings.accuracy;
    if (differences.flux > 0.3 * std::max(accuracy, differences.largest()))
      include(weigh(differences.flux_sensitivity()), verdict.indicators);
    verdict.amplification = weigh.amplification;

    // The entries' errors are hardly ever all at their limit and all in phase.
    const double remaining = remaining_error(*fine.space, sides, verdict.indicators);
    solution.estimated_error =
        std::max({remaining * differences.largest(), std::max(remaining, 1.) * unless_cancelled,
                  0.3 * tolerance * verdict.amplification});
    solution.listeners_size = differences.listeners_size;
    solution.listeners_error =
        differences.listeners_size * (differences.points > 0.3 * differences.largest()
                                          ? solution.estimated_error
                                          : remaining * differences.points);
    solution.power_error = remaining * differences.power;
    const bool power_is_in_reach =
        solution.power_error < 10 * std::max(accuracy, solution.estimated_error);
    verdict.error = std::max({solution.estimated_error, remaining * differences.flux,
                              power_is_in_reach ? solution.power_error : 0});
    verdict.adds_in_squares =
        std::max(differences.surface, differences.flux) >= differences.largest();
    return verdict;
  }
} // namespace nearbem::internal
