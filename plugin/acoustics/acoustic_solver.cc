#include <nearbem/acoustic_solver.h>

#include "acoustics/memory.h"
#include "acoustics/verification.h"
#include "adapters/checks.h"
#include "base/text.h"

namespace nearbem
{
  using namespace internal;

  struct AcousticSolver::Implementation
  {
    const std::shared_ptr<const BlockLayout> &layout(const bool compressed)
    {
      std::shared_ptr<const BlockLayout> &kept = layouts[compressed ? 1 : 0];
      if (!kept)
      {
        const std::vector<Box> boxes = model->test->boxes();
        kept = std::make_shared<BlockLayout>(boxes, boxes, compressed, model->processes);
      }
      return kept;
    }

    const BurtonMiller &assembled() const
    {
      AssertThrow(system, ExcBadInput("AcousticSolver needs an assemble() first."));
      return *system;
    }

    std::shared_ptr<const Model> model;
    /// Dense and compressed. They serve every wavenumber.
    std::array<std::shared_ptr<const BlockLayout>, 2> layouts;
    /// Found before the first matrix takes its part.
    double memory = 0;
    std::optional<std::pair<Complex, Plan>> last_plan;
    std::unique_ptr<BurtonMiller> system;
  };

  AcousticSolver::AcousticSolver(const dealii::Triangulation<2, 3> &triangulation,
                                 const AcousticProblem &problem,
                                 const AdditionalData &data)
    : implementation(std::make_unique<Implementation>())
  {
    AssertThrow(data.solver_tolerance == 0 ||
                    (data.solver_tolerance >= 1e-14 && data.solver_tolerance < 1),
                ExcInvalidTolerance(text("The solver's tolerance ", data.solver_tolerance,
                                         " is outside the range from 1e-14 to 1.")));
    AssertThrow(data.memory_limit >= 0,
                ExcBadInput(text("The memory limit is ", data.memory_limit, '.')));
    implementation->memory =
        data.memory_limit > 0 ? data.memory_limit : available_memory(Processes(data.communicator));
    implementation->model = std::make_shared<Model>(triangulation, problem, data);
  }

  AcousticSolver::~AcousticSolver() = default;

  double AcousticSolver::cells_per_wavelength(const Complex wavenumber) const
  {
    return 2 * pi / (std::abs(wavenumber) * implementation->model->boundary.longest_edge);
  }

  double AcousticSolver::cells_per_thickness() const
  {
    const Model &model = *implementation->model;
    double area = 0;
    for (std::size_t cell = 0; cell < model.boundary.size(); ++cell)
      area += model.area(cell);
    return 2 * model.boundary.volume / area /
           std::sqrt(2 * area / static_cast<double>(model.boundary.size()));
  }

  void AcousticSolver::check(const Sources &sources) const
  {
    check_sources(*implementation->model, sources);
  }

  AcousticSolver::Plan AcousticSolver::plan(const Complex wavenumber) const
  {
    if (implementation->last_plan && implementation->last_plan->first == wavenumber)
      return implementation->last_plan->second;
    check_wavenumber(wavenumber);
    AssertThrow(wavenumber.real() > 0,
                ExcInvalidWavenumber(text("The wavenumber is ", wavenumber,
                                          ". Sound needs a real part above zero.")));

    // Each process has all the geometry and a few whole vectors, and its share of the rest.
    const Model &model = *implementation->model;
    const auto n = static_cast<double>(model.n_unknowns);
    const double shared = n * sizeof(Complex) * (BlockJacobi::block_size + 2 * first_restart);
    const auto total = [&](const double matrix) {
      return 1000. * static_cast<double>(model.boundary.size()) +
             (matrix + shared) / model.processes.size;
    };
    const double dense = total(n * n * bytes_per_entry(model.tolerances(wavenumber, false).matrix));

    constexpr double largest_quick_dense = 3000;
    Plan plan{model.n_unknowns, model.settings.storage == Storage::compressed, dense};
    if (model.settings.storage == Storage::automatic)
      plan.compressed = n > largest_quick_dense || dense > implementation->memory;
    if (plan.compressed)
    {
      const BurtonMiller system(implementation->model, wavenumber, true);
      plan.bytes = total(estimate_bytes(*implementation->layout(true), system.entries(),
                                        model.tolerances(wavenumber, true).matrix));
    }
    AssertThrow(
        plan.bytes <= implementation->memory,
        ExcBadInput(text("The ", plan.compressed ? "compressed" : "dense", " matrix for ",
                         model.n_unknowns, " unknowns needs about ", describe_bytes(plan.bytes),
                         " of memory", model.processes.size > 1 ? " on each process" : "", ", and ",
                         describe_bytes(implementation->memory), " are available. ",
                         plan.compressed
                             ? "Use fewer cells, a looser compression tolerance or more machines."
                             : "Store it compressed.")));
    implementation->last_plan = {wavenumber, plan};
    return plan;
  }

  AcousticSolver::Assembly AcousticSolver::assemble(const Complex wavenumber)
  {
    const bool compressed = plan(wavenumber).compressed;
    implementation->system.reset();
    auto system = std::make_unique<BurtonMiller>(implementation->model, wavenumber, compressed);
    const Assembly assembly = system->assemble(implementation->layout(compressed));
    implementation->system = std::move(system);
    return assembly;
  }

  AcousticSolution AcousticSolver::solve(const Sources &sources) const
  {
    check(sources);
    return AcousticSolution(std::make_shared<Solution>(implementation->assembled().solve(sources)));
  }

  AcousticSolver::Verification AcousticSolver::verify() const
  {
    return verify_with_monopole(*implementation->model, implementation->assembled());
  }
} // namespace nearbem
