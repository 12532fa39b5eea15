// The loop of solve, estimate, mark and refine.
//
// Each round solves twice on one tiling: at its degrees, and at one less. The finer solution is the
// answer, and the difference gives the estimate.
#include "acoustics/adaptive/differences.h"
#include "acoustics/adaptive/first_tiling.h"
#include "acoustics/adaptive/refinement.h"
#include "acoustics/memory.h"
#include "base/text.h"

#include <chrono>

namespace nearbem::internal
{
  namespace
  {
    /// The entries cannot be more precise than this.
    constexpr double tightest_tolerance = 1e-13;

    double now()
    {
      return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
          .count();
    }

    class AdaptiveSolver : public RegionSolver
    {
    public:
      AdaptiveSolver(std::shared_ptr<const Boundary> region,
                     std::shared_ptr<const Setup> shared_setup,
                     const std::optional<unsigned int> degree)
        : boundary(std::move(region))
        , setup(std::move(shared_setup))
        , degree(degree)
        , sides(*boundary)
        , base(degree ? whole_faces(*boundary, *degree + 1) : tiling_for_shape(*boundary))
      {}

      AcousticSolver::Plan plan(const Complex &k, const double memory) override
      {
        // A mesh in the wrong unit would need more cells than can be made.
        if (const double n = degree ? 0 : unknowns_for_wave(base, std::abs(k), accuracy());
            least_bytes(n) > memory)
          return {static_cast<std::size_t>(n), true, least_bytes(n)};
        return prepare(first_tiling(k), k, first_tolerance(k), memory)->plan;
      }

      AcousticSolver::Assembly assemble(const Complex &k,
                                        const AcousticSolver::Plan & /*plan*/) override
      {
        // Cells are never joined again, so a sweep that has come far down starts afresh.
        const bool goes_on = !learned.empty() && !degree && std::abs(k) > 0.6 * highest_wavenumber;
        highest_wavenumber = std::max(std::abs(k), goes_on ? highest_wavenumber : 0);
        wavenumber = k;
        levels.reset();
        tiling = goes_on ? learned : first_tiling(k);
        if (goes_on)
          resolve_wave(*boundary, std::abs(k), 3 * accuracy(), tiling);
        tolerance =
            std::min(first_tolerance(k), goes_on ? tolerance_for(accuracy(), amplification) : 1);
        return {};
      }

      void solve(RegionSolution &solution,
                 const std::vector<Listener> &listeners,
                 double memory) override;

      std::shared_ptr<const SurfaceField> solve_for(const Sources &sources,
                                                    const double memory) override
      {
        start({}, memory);
        const NodalSystem::Load load = levels->fine->load_for(sources);
        std::vector<Complex> x;
        levels->fine->solve(load, x, memory - bytes());
        return levels->fine->field(load, x);
      }

      double bytes() const override { return levels ? levels->plan.bytes : 0; }

    private:
      struct Levels
      {
        std::shared_ptr<const Tiling> tiling;
        /// Constants have no coarser level.
        std::optional<NodalSystem> coarse;
        std::optional<NodalSystem> fine;
        AcousticSolver::Plan plan;
      };

      /// What one round found.
      struct Verdict
      {
        /// The largest error that refinement should still lower.
        double error = 0;
        /// Whether that is one whose square the cells add up to.
        bool adds_in_squares = false;
        std::optional<Refiner> refiner;
      };

      double accuracy() const { return setup->settings.accuracy; }

      /// Less than both levels take, found without making them.
      double least_bytes(const double n_unknowns) const
      {
        return (6000 + 50 * std::sqrt(n_unknowns)) * n_unknowns / setup->processes.size;
      }

      /// In powers of two, so that rounding in the amplification changes nothing.
      static double tolerance_for(const double accuracy, const double amplification)
      {
        return std::max(tightest_tolerance,
                        std::exp2(std::floor(std::log2(
                            std::min(1e-3, accuracy / (TUNE("MARGIN", 10) * amplification))))));
      }

      /// A small body's far field, and a sealed cavity's pressure, are known to magnify errors.
      double first_tolerance(const Complex &k) const
      {
        const double smallness =
            boundary->enclosed ? 1 : std::max(1., 0.3 / (std::abs(k) * boundary->radius));
        return tolerance_for(degree ? std::min(accuracy(), std::pow(0.1, *degree + 1)) : accuracy(),
                             3 * smallness / boundary->compliance(k));
      }

      Tiling first_tiling(const Complex &k) const
      {
        Tiling first = base;
        if (!degree)
          resolve_wave(*boundary, std::abs(k), accuracy(), first);
        return first;
      }

      /// Plans both levels, and assembles nothing.
      std::unique_ptr<Levels>
      prepare(Tiling cells, const Complex &k, double entry_tolerance, double memory) const;

      /// Replaces the levels by those of the tiling, if they fit.
      bool move_to(const Tiling &next, double next_tolerance, double memory);

      /// Makes sure of levels that see the monopoles. Returns why they do not, if so.
      std::string start(const Sources &sources, double memory);

      Verdict solve_and_estimate(RegionSolution &solution,
                                 const std::vector<Listener> &listeners,
                                 double memory);

      /// Returns why it cannot, if so.
      std::string refine(const Verdict &verdict, double memory);

      const std::shared_ptr<const Boundary> boundary;
      const std::shared_ptr<const Setup> setup;
      const std::optional<unsigned int> degree;
      const SharpSides sides;
      /// What the shape needs at any wavenumber.
      const Tiling base;

      Complex wavenumber;
      Tiling tiling;
      double tolerance = 0;
      std::unique_ptr<Levels> levels;
      /// The relative error in the results for one of 1 in the entries, as last measured.
      double amplification = 1;

      /// For the next wavenumber of a sweep.
      Tiling learned;
      double highest_wavenumber = 0;
    };

    std::unique_ptr<AdaptiveSolver::Levels> AdaptiveSolver::prepare(Tiling cells,
                                                                    const Complex &k,
                                                                    const double entry_tolerance,
                                                                    const double memory) const
    {
      auto next = std::make_unique<Levels>();
      next->tiling = std::make_shared<const Tiling>(std::move(cells));
      const auto add = [&](std::optional<NodalSystem> &system, const unsigned int fewer,
                           const double share) {
        const double goal = degree ? std::min(accuracy(), std::pow(0.1, *degree + 1)) : accuracy();
        system.emplace(std::make_shared<NodalSpace>(boundary, next->tiling, fewer), setup, k, goal,
                       entry_tolerance);
        return system->plan(share);
      };
      const double coarse_bytes = degree == 0U ? 0 : add(next->coarse, 1, memory / 4).bytes;
      next->plan = add(next->fine, 0, memory - coarse_bytes);
      next->plan.bytes += coarse_bytes;
      return next;
    }

    bool
    AdaptiveSolver::move_to(const Tiling &next, const double next_tolerance, const double memory)
    {
      if (least_bytes(static_cast<double>(count_unknowns(next))) > memory)
        return false;
      std::unique_ptr<Levels> planned = prepare(next, wavenumber, next_tolerance, memory);
      if (planned->plan.bytes > memory)
        return false;
      levels.reset();
      const double t0 = now();
      const Progress progress =
          setup->progress(text("assembly of ", planned->plan.n_unknowns, " unknowns"));
      if (planned->coarse)
        planned->coarse->assemble(part_of(progress, 0, 2));
      planned->fine->assemble(part_of(progress, 1, 2));
      if (TUNE("TRACE", 0) > 0)
        std::printf("  [asm %.2f] ", now() - t0);
      levels = std::move(planned);
      tiling = next;
      tolerance = next_tolerance;
      return true;
    }

    std::string AdaptiveSolver::start(const Sources &sources, const double memory)
    {
      bool resolved = true;
      Tiling next = tiling;
      const bool changed = !degree && resolve_monopoles(*boundary, sources, next, resolved);
      if ((changed || !levels) && !move_to(next, tolerance, memory))
      {
        // What earlier solves added may be what does not fit.
        next = first_tiling(wavenumber);
        if (!degree)
          resolve_monopoles(*boundary, sources, next, resolved);
        if (!move_to(next, first_tolerance(wavenumber), memory))
        {
          AssertThrow(move_to(first_tiling(wavenumber), first_tolerance(wavenumber), memory),
                      ExcBadInput(text("The other regions of fluid leave ", describe_bytes(memory),
                                       " of memory, which is too little for this one.")));
          return "the memory does not suffice to resolve a monopole that is close to the surface";
        }
      }
      return resolved ? ""
                      : "a monopole is too close to the surface for the coordinates to resolve its "
                        "field there";
    }

    AdaptiveSolver::Verdict AdaptiveSolver::solve_and_estimate(
        RegionSolution &solution, const std::vector<Listener> &listeners, const double memory)
    {
      const double t0 = now();
      const double spare = memory - bytes();
      const NodalSystem &fine = *levels->fine;
      RegionSolution coarse = solution;
      std::vector<Complex> start;
      if (levels->coarse)
      {
        const NodalSystem::Load load = levels->coarse->load(solution.sources);
        std::vector<Complex> x;
        coarse.iterations = levels->coarse->solve(load, x, spare);
        coarse.field = levels->coarse->field(load, x);
        start = fine.space->interpolate(*levels->coarse->space, x);
      }
      const NodalSystem::Load load = fine.load(solution.sources);
      std::vector<Complex> x = start;
      solution.iterations = fine.solve(load, x, spare);
      solution.field = fine.field(load, x);
      solution.n_unknowns = x.size();
      if (!levels->coarse)
        return {};

      const double t1 = now();
      const Differences differences(fine, solution, coarse, listeners);
      const double largest = std::max(differences.largest(), differences.flux);
      const auto &pressures = static_cast<const NodalField &>(*solution.field).pressures;
      const std::vector<Complex> residual = fine.residual(load, start);
      const double before = std::exchange(amplification, 1);
      const auto weigh_residual = [&](const std::vector<Complex> &sensitivity) {
        const std::vector<Complex> adjoint = fine.solve_adjoint(sensitivity, spare);
        double sum = 0;
        for (std::size_t i = 0; i < x.size(); ++i)
          sum += std::abs(adjoint[i]) * std::max({differences.typical_value, std::abs(pressures[i]),
                                                  std::abs(load.values[i])});
        amplification = std::max(amplification, sum);
        return indicators_of(*fine.space, x, residual, adjoint);
      };
      std::vector<Indicator> indicators =
          weigh_residual(differences.sensitivity(std::max(0.3 * largest, 1e-300)));

      // Near a resonance the error is one number, the mode's amplitude, and the cells' parts in it
      // can cancel by chance between the levels. So it counts as no less than their root sum of
      // squares.
      double unless_cancelled = 0;
      if (boundary->enclosed || std::max(before, amplification) > 30)
      {
        const std::vector<Indicator> of_amplitude =
            weigh_residual(differences.amplitude_sensitivity());
        for (std::size_t c = 0; c < indicators.size(); ++c)
          for (unsigned int d = 0; d < 2; ++d)
          {
            indicators[c].shares[d] = std::max(indicators[c].shares[d], of_amplitude[c].shares[d]);
            unless_cancelled = std::hypot(unless_cancelled, of_amplitude[c].shares[d]);
          }
      }

      Verdict verdict;
      verdict.refiner.emplace(*boundary, sides, *levels->tiling, std::move(indicators),
                              std::abs(wavenumber));
      const double remaining = verdict.refiner->remaining_error();
      solution.estimated_error =
          std::max(remaining * std::max(differences.largest(), unless_cancelled),
                   TUNE("NOISE", 0.3) * tolerance * amplification);
      if (TUNE("TRACE", 0) > 0)
        std::printf("rss %.1e ", unless_cancelled);
      solution.power_error = remaining * differences.power;
      verdict.error =
          std::max({solution.estimated_error, remaining * differences.flux,
                    solution.power_error < 10 * std::max(accuracy(), solution.estimated_error)
                        ? solution.power_error
                        : 0});
      verdict.adds_in_squares = std::max(differences.surface, differences.flux) == largest;
      if (TUNE("TRACE", 0) > 0)
        std::printf("cells %zu N %zu it %u/%u surf %.1e far %.1e pts %.1e flux %.1e pow %.1e rem "
                    "%.2f amp %.1f tol %.0e [solve %.2f est %.2f]\n",
                    tiling.size(), x.size(), coarse.iterations, solution.iterations,
                    differences.surface, differences.far_field, differences.points,
                    differences.flux, differences.power, remaining, amplification, tolerance,
                    t1 - t0, now() - t1);
      return verdict;
    }

    std::string AdaptiveSolver::refine(const Verdict &verdict, const double memory)
    {
      const double wanted = std::min(TUNE("AIM", 0.6) * accuracy() / verdict.error, 0.7);
      const double next_tolerance = std::min(tolerance, tolerance_for(accuracy(), amplification));
      // If all that is needed does not fit, a part of it may.
      for (double left =
               std::max(verdict.adds_in_squares ? wanted * wanted : wanted, TUNE("LEFT", 0.05));
           left < 0.85; left = std::sqrt(left))
        if (move_to(verdict.refiner->refined(left), next_tolerance, memory))
          return "";
      return text("a finer discretisation would not fit in the ", describe_bytes(memory),
                  " of memory that are available");
    }

    void AdaptiveSolver::solve(RegionSolution &solution,
                               const std::vector<Listener> &listeners,
                               const double memory)
    {
      std::string obstacle = start(solution.sources, memory);
      const bool is_blind = !obstacle.empty();
      Verdict verdict = solve_and_estimate(solution, listeners, memory);
      // Since the error was last halved.
      struct
      {
        double error;
        std::size_t n_unknowns;
        unsigned int rounds;
      } progress{verdict.error, solution.n_unknowns, 0};
      while (verdict.refiner && obstacle.empty())
      {
        const double goal =
            degree ? std::clamp(solution.estimated_error, 1e-9, accuracy()) : accuracy();
        const bool is_noisy =
            tolerance * amplification > goal / 3 && tolerance > tightest_tolerance;
        if (!is_noisy && (degree || verdict.error <= accuracy()))
          break;
        if (progress.rounds >= 10 ||
            (progress.rounds >= 4 && solution.n_unknowns > 4 * progress.n_unknowns))
        {
          obstacle = "refinement no longer lowers the error, as at a resonance without losses or "
                     "where surfaces touch";
          break;
        }

        try
        {
          if (degree || (is_noisy && verdict.error < tolerance * amplification))
            obstacle = move_to(Tiling(tiling), tolerance_for(goal, amplification), memory)
                           ? ""
                           : "the memory does not suffice for tighter tolerances";
          else
            obstacle = refine(verdict, memory);
          if (!obstacle.empty())
            break;
          RegionSolution next = solution;
          verdict.refiner.reset();
          Verdict found = solve_and_estimate(next, listeners, memory);
          verdict.error = found.error;
          verdict.adds_in_squares = found.adds_in_squares;
          verdict.refiner.emplace(*found.refiner);
          solution = next;
        }
        catch (const ExcNotConverged &failure)
        {
          verdict.refiner.reset();
          obstacle = "a finer discretisation failed. " + failure.message();
          obstacle.pop_back();
        }
        progress =
            verdict.error < progress.error / 2 || verdict.error > 2 * progress.error
                ? decltype(progress){verdict.error, solution.n_unknowns, 0}
                : decltype(progress){progress.error, progress.n_unknowns, progress.rounds + 1};
      }

      if (is_blind)
        solution.estimated_error = std::max(solution.estimated_error, 1.);
      if (!obstacle.empty() && solution.estimated_error > accuracy())
        solution.warnings.push_back(
            text("The accuracy ", accuracy(), " was not reached, because ", obstacle, '.'));
      learned =
          verdict.refiner && obstacle.empty()
              ? verdict.refiner->coarsened(0.01 * std::min(accuracy() / verdict.error - 1, 50.))
              : Tiling();
    }
  } // namespace

  std::unique_ptr<RegionSolver> make_adaptive_solver(std::shared_ptr<const Boundary> boundary,
                                                     std::shared_ptr<const Setup> setup,
                                                     const std::optional<unsigned int> degree)
  {
    return std::make_unique<AdaptiveSolver>(std::move(boundary), std::move(setup), degree);
  }
} // namespace nearbem::internal
