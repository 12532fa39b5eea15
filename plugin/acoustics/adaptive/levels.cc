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

    /// The error at a point, or in a resonance's amplitude, is one number, and the cells' parts in
    /// it can cancel by chance between the levels. This cannot.
    double root_sum_of_squares(const std::vector<Indicator> &indicators)
    {
      double size = 0;
      for (const Indicator &indicator : indicators)
        size = std::hypot(size, indicator.shares[0], indicator.shares[1]);
      return size;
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
    const double largest = std::max(differences.largest(), differences.flux);
    Weighing weigh{fine, x, fine.residual(load, start), spare};
    for (std::size_t i = 0; i < x.size(); ++i)
      weigh.row_sizes.push_back(std::max(
          {differences.typical_value, std::abs(field->pressures[i]), std::abs(load.values[i])}));
    Verdict verdict;
    verdict.tiling = tiling;
    const double threshold = 0.3 * largest;
    verdict.indicators = weigh(differences.sensitivity(threshold));
    double unless_cancelled =
        differences.flux > threshold ? 0 : root_sum_of_squares(verdict.indicators);
    if (solution.boundary->enclosed || std::max(amplification, weigh.amplification) > 30)
    {
      const std::vector<Indicator> of_amplitude = weigh(differences.amplitude_sensitivity());
      unless_cancelled = std::max(unless_cancelled, root_sum_of_squares(of_amplitude));
      for (std::size_t c = 0; c < of_amplitude.size(); ++c)
        for (unsigned int d = 0; d < 2; ++d)
          verdict.indicators[c].shares[d] =
              std::max(verdict.indicators[c].shares[d], of_amplitude[c].shares[d]);
    }
    verdict.amplification = weigh.amplification;

    // The entries' errors are hardly ever all at their limit and all in phase.
    const double remaining = remaining_error(*tiling, sides, verdict.indicators);
    solution.estimated_error =
        std::max({remaining * differences.largest(), std::max(remaining, 1.) * unless_cancelled,
                  0.3 * tolerance * verdict.amplification});
    solution.power_error = remaining * differences.power;
    const bool power_is_in_reach =
        solution.power_error <
        10 * std::max(solution.setup->settings.accuracy, solution.estimated_error);
    verdict.error = std::max({solution.estimated_error, remaining * differences.flux,
                              power_is_in_reach ? solution.power_error : 0});
    verdict.adds_in_squares = std::max(differences.surface, differences.flux) == largest;
    if (std::getenv("TRACE"))
      std::printf("cells %zu N %zu it %u/%u surf %.1e far %.1e pts %.1e flux %.1e pow %.1e rss "
                  "%.1e rem %.2f amp %.1f tol %.0e\n",
                  tiling->size(), x.size(), rougher.iterations, solution.iterations,
                  differences.surface, differences.far_field, differences.points, differences.flux,
                  differences.power, unless_cancelled, remaining, verdict.amplification,
                  tolerance); // TRACE
    return verdict;
  }
} // namespace nearbem::internal
