#include <nearbem/acoustic_solver.h>

#include "acoustics/geometry/creases.h"
#include "acoustics/memory.h"
#include "acoustics/results/near_field.h"
#include "acoustics/results/power.h"
#include "acoustics/results/verification.h"
#include "adapters/checks.h"
#include "adapters/points.h"
#include "algebra/gmres.h"
#include "assembly/block_routine.h"
#include "base/memo.h"
#include "base/text.h"

namespace nearbem
{
  using namespace internal;

  namespace
  {
    using Formulation = AcousticSolver::Formulation;

    void check_settings(const AcousticSolver::AdditionalData &data)
    {
      check_tolerance(data.tolerance, data.formulation == Formulation::galerkin
                                          ? smallest_galerkin_tolerance
                                          : 1e-15);
      check_compression_tolerance(data.compression_tolerance);
      if (data.solver_tolerance != 0)
        check_solver_tolerance(data.solver_tolerance);
      AssertThrow(data.memory_limit >= 0,
                  ExcBadInput(text("The memory limit is ", data.memory_limit, '.')));
      AssertThrow(data.accuracy >= 1e-8 && data.accuracy <= 0.1,
                  ExcInvalidTolerance(text("The accuracy ", data.accuracy,
                                           " is outside the range from 1e-8 to 0.1.")));
      AssertThrow(!data.degree || data.formulation == Formulation::adaptive,
                  ExcBadInput("Only the adaptive formulation takes a degree."));
      AssertThrow(data.degree.value_or(0) <= 8,
                  ExcUnsupportedElement(
                      text("The degree is ", *data.degree, ", and the solver ends at 8.")));
    }

    /// The first cell that is not a flat triangle.
    const MeshCell *beyond_low_order(const Surface &surface)
    {
      for (const MeshCell &cell : surface.cells)
        if (cell.size == 4 ||
            (!surface.mapped_faces.empty() && !surface.mapped_faces[cell.index].flat))
          return &cell;
      return nullptr;
    }
  } // namespace

  struct AcousticSolver::Implementation
  {
    Implementation(const dealii::Triangulation<2, 3> &triangulation,
                   const Mappings *mapping,
                   const CurvedSurface &curved,
                   const AcousticProblem &problem,
                   const AdditionalData &data)
    {
      check_settings(data);
      const auto setup = std::make_shared<const Setup>(data);
      memory = data.memory_limit > 0 ? data.memory_limit : available_memory(setup->processes);
      const bool is_adaptive = data.formulation == Formulation::adaptive;
      const auto surface = std::make_shared<const Surface>(
          triangulation, mapping, is_adaptive ? CurvedGeometry::of(curved) : nullptr, problem);

      const MeshCell *const other = beyond_low_order(*surface);
      AssertThrow(other == nullptr || data.formulation != Formulation::galerkin,
                  ExcUnsupportedElement(text("Galerkin's formulation takes flat triangles, unlike ",
                                             describe(surface->corners(*other)),
                                             ". Use the adaptive one.")));
      is_low_order = !is_adaptive && other == nullptr;
      const std::optional<unsigned int> degree = is_adaptive ? data.degree : 0;
      regions = std::make_shared<const FluidRegions>(
          surface,
          is_low_order ? Faces::Choice::by_vertices
                       : (degree ? Faces::Choice::as_given : Faces::Choice::fewest),
          setup);
      for (const auto &boundary : regions->boundaries)
        solvers.push_back(is_low_order ? make_low_order_solver(boundary, setup)
                                       : make_adaptive_solver(boundary, setup, degree));
    }

    /// One for each region. They are kept, since a sweep plans its ends before it solves them.
    std::vector<Plan> plans_for(const Complex &k)
    {
      check_wavenumber(k);
      AssertThrow(k.real() > 0,
                  ExcInvalidWavenumber(
                      text("The wavenumber is ", k, ". Sound needs a real part above zero.")));
      return plans.get({k.real(), k.imag()}, [&] {
        std::vector<Plan> found;
        double left = memory;
        for (const auto &solver : solvers)
        {
          found.push_back(solver->plan(k, left));
          left -= is_low_order ? found.back().bytes : 0;
        }
        return found;
      });
    }

    const Complex &assembled() const
    {
      AssertThrow(wavenumber, ExcBadInput("AcousticSolver needs an assemble() first."));
      return *wavenumber;
    }

    /// Returns the memory that a region has for its solve.
    double make_room_for(const std::size_t region)
    {
      const std::vector<Plan> held =
          is_low_order ? plans_for(assembled()) : std::vector<Plan>(solvers.size());
      double left = memory;
      for (std::size_t other = 0; other < solvers.size(); ++other)
        if (other != region)
        {
          solvers[other]->release();
          left -= held[other].bytes;
        }
      return left;
    }

    /// Collective. A sweep locates the same monopoles only once.
    std::vector<Sources> shares_of(const Sources &sources)
    {
      std::vector<double> key{static_cast<double>(sources.plane_waves.size())};
      const auto add = [&key](const dealii::Tensor<1, 3> &v, const Complex &amplitude) {
        key.insert(key.end(), {v[0], v[1], v[2], amplitude.real(), amplitude.imag()});
      };
      for (const PlaneWave &wave : sources.plane_waves)
        add(wave.direction, wave.amplitude);
      for (const Monopole &monopole : sources.monopoles)
        add(monopole.position, monopole.amplitude);
      return shares.get(key, [&] { return regions->share_out(sources); });
    }

    std::shared_ptr<const FluidRegions> regions;
    std::vector<std::unique_ptr<RegionSolver>> solvers;
    /// The matrices of all regions are then held at once. Otherwise one region's are at a time.
    bool is_low_order = false;
    /// Found before the first matrix takes its part.
    double memory = 0;
    std::optional<Complex> wavenumber;

    Memo<std::vector<Plan>> plans;
    Memo<std::vector<Sources>> shares;
    Memo<Verification> monopoles;
  };

  AcousticSolver::AcousticSolver(const dealii::Triangulation<2, 3> &triangulation,
                                 const AcousticProblem &problem,
                                 const AdditionalData &data)
    : AcousticSolver(CurvedSurface(), triangulation, problem, data)
  {}

  AcousticSolver::AcousticSolver(const Mappings &mapping,
                                 const dealii::Triangulation<2, 3> &triangulation,
                                 const AcousticProblem &problem,
                                 const AdditionalData &data)
    : implementation(
          std::make_unique<Implementation>(triangulation, &mapping, CurvedSurface(), problem, data))
  {}

  AcousticSolver::AcousticSolver(const CurvedSurface &surface,
                                 const dealii::Triangulation<2, 3> &triangulation,
                                 const AcousticProblem &problem,
                                 const AdditionalData &data)
    : implementation(
          std::make_unique<Implementation>(triangulation, nullptr, surface, problem, data))
  {}

  AcousticSolver::~AcousticSolver() = default;

  double AcousticSolver::cells_per_wavelength(const Complex wavenumber) const
  {
    return 2 * pi / (std::abs(wavenumber) * implementation->regions->surface->longest_edge);
  }

  double AcousticSolver::cells_per_thickness() const
  {
    const Surface &surface = *implementation->regions->surface;
    double area = 0;
    for (const MeshCell &cell : surface.cells)
      area += FlatCell(surface.corners(cell)).area;
    double volume = 0;
    for (const Shell &shell : surface.shells)
      volume += shell.volume;
    return 2 * std::abs(volume) / area /
           std::sqrt(2 * area / static_cast<double>(surface.cells.size()));
  }

  double AcousticSolver::faceting_error(const Complex wavenumber) const
  {
    // A wall that is displaced changes the volume of its body, and the phase of its echo.
    double largest = 0;
    for (const auto &boundary : implementation->regions->boundaries)
    {
      const std::vector<double> &areas = boundary->faces.areas;
      double volume = 0;
      for (const MeshCell &cell : boundary->cells)
        if (boundary->shell_of(cell).first_cell == cell.index)
          volume += std::abs(boundary->shell_of(cell).volume);
      largest =
          std::max(largest, faceted_volume(*boundary) *
                                (1 / volume + std::abs(wavenumber) /
                                                  std::accumulate(areas.begin(), areas.end(), 0.)));
    }
    return largest;
  }

  void AcousticSolver::check(const Sources &sources) const { implementation->shares_of(sources); }

  AcousticSolver::Plan AcousticSolver::plan(const Complex wavenumber) const
  {
    Plan total;
    for (const Plan &part : implementation->plans_for(wavenumber))
      total = {total.n_unknowns + part.n_unknowns, total.compressed || part.compressed,
               implementation->is_low_order ? total.bytes + part.bytes
                                            : std::max(total.bytes, part.bytes)};
    AssertThrow(
        total.bytes <= implementation->memory,
        ExcBadInput(text(
            "The ", total.compressed ? "compressed" : "dense", " matrix for ", total.n_unknowns,
            " unknowns needs about ", describe_bytes(total.bytes), " of memory",
            implementation->regions->setup->processes.size > 1 ? " on each process" : "", ", and ",
            describe_bytes(implementation->memory), " are available. ",
            total.compressed ? "Use fewer cells, a looser compression tolerance or more machines."
                             : "Store it compressed.")));
    return total;
  }

  AcousticSolver::Assembly AcousticSolver::assemble(const Complex wavenumber)
  {
    plan(wavenumber);
    implementation->wavenumber.reset();
    const std::vector<Plan> plans = implementation->plans_for(wavenumber);
    Assembly total;
    for (std::size_t region = 0; region < implementation->solvers.size(); ++region)
    {
      const Assembly part = implementation->solvers[region]->assemble(wavenumber, plans[region]);
      total = {total.compressed || part.compressed, total.matrix_bytes + part.matrix_bytes,
               std::max(total.compression_error, part.compression_error),
               total.n_closed_form + part.n_closed_form, total.n_gauss + part.n_gauss};
    }
    implementation->wavenumber = wavenumber;
    return total;
  }

  AcousticSolution AcousticSolver::solve(const Sources &sources) const
  {
    return solve(sources, {});
  }

  AcousticSolution AcousticSolver::solve(const Sources &sources,
                                         const std::vector<dealii::Point<3>> &points) const
  {
    const FluidRegions &regions = *implementation->regions;
    const std::vector<Sources> shares = implementation->shares_of(sources);
    const Complex &wavenumber = implementation->assembled();
    const bool is_adaptive = regions.setup->settings.formulation == Formulation::adaptive;

    check_points(to_list(dealii::make_array_view(points)));
    std::vector<Vec3> positions(is_adaptive ? points.size() : 0);
    std::transform(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(positions.size()),
                   positions.begin(), to_vec);
    const std::vector<FluidRegions::Place> places = regions.locate(positions, true);

    const auto solution = std::make_shared<Solution>();
    solution->regions = implementation->regions;
    for (unsigned int region = 0; region < shares.size(); ++region)
    {
      RegionSolution &part = solution->parts.emplace_back(
          RegionSolution{regions.boundaries[region], regions.setup, wavenumber, shares[region]});
      if (part.sources.plane_waves.empty() && part.sources.monopoles.empty() &&
          !part.boundary->is_driven())
      {
        part.estimated_error = is_adaptive ? 0 : NAN;
        continue;
      }
      std::vector<Listener> listeners;
      for (std::size_t i = 0; i < places.size(); ++i)
        if (places[i].region == region && !is_on_a_monopole(part, positions[i]))
          listeners.push_back({positions[i], places[i].contact});
      implementation->solvers[region]->solve(part, listeners,
                                             implementation->make_room_for(region));
      solution->warnings.insert(solution->warnings.end(), part.warnings.begin(),
                                part.warnings.end());
    }
    find_direct_power(*solution);
    return AcousticSolution(solution);
  }

  AcousticSolver::Verification AcousticSolver::verify() const
  {
    const Complex &wavenumber = implementation->assembled();
    const FluidRegions &regions = *implementation->regions;
    Verification worst;
    for (unsigned int region = 0; region < regions.boundaries.size(); ++region)
    {
      Verification own = implementation->monopoles.get(
          {static_cast<double>(region)}, [&] { return place_monopole(regions, region); });
      own.error =
          verify_with_monopole(*regions.boundaries[region], *implementation->solvers[region],
                               wavenumber, own, implementation->make_room_for(region));
      if (!(own.error < worst.error) && !std::isnan(worst.error))
        worst = own;
    }
    return worst;
  }
} // namespace nearbem
