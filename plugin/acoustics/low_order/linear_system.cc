#include "acoustics/low_order/linear_system.h"

#include "acoustics/equation.h"
#include "acoustics/incident.h"
#include "adapters/points.h"

namespace nearbem::internal
{
  namespace
  {
    /// i/k, which makes the operator close to the identity on a flat wall. No solid within a radius
    /// R resonates below k R = pi, and there the hypersingular part only adds error, so it fades to
    /// the little that thin bodies need. Behind an enclosing wall nothing resonates at all.
    Complex
    low_order_coupling(const Boundary &boundary, const MeshCell &cell, const Complex &wavenumber)
    {
      if (!boundary.has_a_body_behind(cell))
        return 0;
      const double k = std::abs(wavenumber);
      const double R = boundary.body_radius(cell);
      return {0, std::min(1 / k, R * std::max(0.05, std::pow(k * R / 3, 4) / 3))};
    }
  } // namespace

  LinearSystem::LinearSystem(std::shared_ptr<const LinearSpace> shared_space,
                             const Complex &wavenumber,
                             const bool compressed)
    : space(std::move(shared_space))
    , wavenumber(wavenumber)
    , compressed(compressed)
    , tolerances(space->tolerances(wavenumber, compressed))
    , scales(space->n_unknowns, HUGE_VAL)
    , row_scales(space->n_unknowns, 1)
  {
    for (std::size_t row = 0; row < row_scales.size() && space->is_galerkin(); ++row)
    {
      const Side &test = *space->test;
      double area = 0;
      for (unsigned int piece = test.first_piece[row]; piece < test.first_piece[row + 1]; ++piece)
        area += space->area(test.pieces[piece].element);
      row_scales[row] = 3 / area;
    }
    for (std::size_t cell = 0; cell < space->n_cells(); ++cell)
    {
      const MeshCell &own = space->boundary->cells[cell];
      couplings.push_back(low_order_coupling(*space->boundary, own, wavenumber));
      const bool by_flux = space->prescribes_pressure(cell);
      layers.push_back(by_flux ? Weights{-1., 0.} : Weights{-lambda(cell), 1.});

      // A vertex takes the scale of the softest wall that it is on.
      const Unknown unknown(*space->boundary, own, wavenumber);
      for (unsigned int shape = 0; shape < space->n_shapes; ++shape)
        if (const unsigned int node = space->node(cell, shape),
            index = space->unknown_of_node[node];
            index != Side::no_dof && by_flux == space->has_known_pressure[node])
          scales[index] = std::min(scales[index], by_flux ? unknown.flux.real() : unknown.pressure);
    }
  }

  Complex LinearSystem::lambda(const std::size_t cell) const
  {
    return space->boundary->flux_per_pressure(space->boundary->cells[cell].condition(), wavenumber);
  }

  std::vector<Weights> LinearSystem::row_weights(const double factor) const
  {
    std::vector<Weights> weights;
    weights.reserve(couplings.size());
    for (const Complex &coupling : couplings)
      weights.push_back({factor * equation_weights(coupling).value,
                         factor * equation_weights(coupling).derivative});
    return weights;
  }

  Entries LinearSystem::entries_to(const double tolerance,
                                   const std::shared_ptr<PairCounts> &counts) const
  {
    OperatorDescription description{{space->equations, row_weights(1)},
                                    {space->trial, layers},
                                    wavenumber,
                                    tolerance,
                                    space->boundary->mirrors};
    description.limit_from_behind = true;
    const Entries unscaled = entries_of(BlockRoutine(std::move(description), counts));
    return {
        [fill = unscaled.block, this](const Indices &rows, const Indices &columns, Complex *block) {
          fill(rows, columns, block);
          for (std::size_t j = 0; j < columns.size(); ++j)
            for (std::size_t i = 0;
                 i < rows.size() && (space->is_galerkin() || scales[columns[j]] != 1); ++i)
              block[j * rows.size() + i] *= row_scales[rows[i]] * scales[columns[j]];
        },
        [probe = unscaled.probe, this](const unsigned int side, const Indices &list,
                                       const std::vector<Vec3> &points, Complex *block) {
          const bool is_served = probe(side, list, points, block);
          for (std::size_t i = 0; i < list.size() && side == 1; ++i)
            if (const double scale = scales[list[i]]; scale != 1)
              for (std::size_t j = 0; j < points.size(); ++j)
                block[j * list.size() + i] *= scale;
          return is_served;
        }};
  }

  Entries LinearSystem::entries(const std::shared_ptr<PairCounts> &counts) const
  {
    Entries all = entries_to(tolerances.integrals, counts);
    // Galerkin's matrix has no bases. The scattered vertices of a skeleton share no cells, so an
    // entry between two would cost nine times as much.
    if (space->is_galerkin())
      all.probe = nullptr;
    else if (tolerances.matrix / 4 > tolerances.integrals)
    {
      Entries far = entries_to(std::min(tolerances.matrix / 4, 1e-3), counts);
      all.far_block = std::move(far.block);
      all.probe = std::move(far.probe);
    }
    return all;
  }

  const std::shared_ptr<const BlockLayout> &LinearSystem::layout()
  {
    if (!kept_layout)
    {
      const std::vector<Box> boxes = space->test->boxes();
      kept_layout = std::make_shared<BlockLayout>(
          Places{boxes, boxes}, compressed, space->setup->processes,
          space->is_galerkin() ? std::nullopt
                               : std::optional(Radiation{wavenumber, tolerances.matrix}));
    }
    return kept_layout;
  }

  double LinearSystem::likely_bytes()
  {
    return estimate_bytes(*layout(), entries(nullptr), tolerances.matrix);
  }

  AcousticSolver::Assembly LinearSystem::assemble()
  {
    const auto counts = std::make_shared<PairCounts>();
    matrix.emplace(layout(), entries(counts), tolerances.matrix,
                   space->setup->progress("assembly"));
    preconditioner.emplace(*matrix);
    prescribed = boundary_data([this](const std::size_t cell, const unsigned int shape) {
      constexpr std::array<Vec2, 3> corners{{{-1, -1}, {1, -1}, {0, 1}}};
      const Contact &centroid = space->boundary->faces.places[cell];
      return space->boundary->datum(
          centroid.face, space->is_galerkin() ? corners[shape] : centroid.at, wavenumber);
    });

    const auto total = [this](const std::size_t count) {
      return space->setup->processes.sum(static_cast<double>(count));
    };
    return {compressed, total(matrix->bytes()), matrix->sampled_error,
            static_cast<std::size_t>(total(counts->closed_form)),
            static_cast<std::size_t>(total(counts->gauss))};
  }

  LinearSystem::BoundaryData
  LinearSystem::boundary_data(const std::function<Complex(std::size_t, unsigned int)> &datum) const
  {
    BoundaryData data{space->zero_traces(), std::vector<Complex>(space->n_unknowns)};
    const unsigned int n = space->n_shapes;

    // Where patches with different pressures meet, a vertex takes the mean, by area.
    std::vector<double> areas(space->n_nodes());
    for (std::size_t i = 0; i < data.traces.flux.size(); ++i)
      if (const unsigned int node = space->node(i / n, i % n);
          space->prescribes_pressure(i / n) && space->unknown_of_node[node] != Side::no_dof)
      {
        areas[node] += space->area(i / n);
        data.traces.pressure[node] +=
            (datum(i / n, i % n) - data.traces.pressure[node]) * (space->area(i / n) / areas[node]);
      }
    for (std::size_t i = 0; i < data.traces.flux.size(); ++i)
      if (!space->prescribes_pressure(i / n))
        data.traces.flux[i] =
            datum(i / n, i % n) + lambda(i / n) * data.traces.pressure[space->node(i / n, i % n)];

    space->add_potential({space->equations, row_weights(-1)}, wavenumber,
                         space->by_shape(data.traces.pressure), data.traces.flux, true, data.load,
                         space->setup->progress("boundary values"));
    return data;
  }

  std::vector<Complex> LinearSystem::incident_load(const Sources &sources) const
  {
    std::vector<Complex> load(space->n_unknowns);
    const std::vector<Mirror> &mirrors = space->boundary->mirrors;
    const double tolerance = tolerances.integrals;

    // A monopole may be far nearer than a cell is wide, so it is integrated over the cells even for
    // collocation. Those integrals are the layer potentials of the test functions at the monopole.
    std::vector<Complex> integrals(load.size());
    std::vector<unsigned int> unknowns(load.size());
    std::iota(unknowns.begin(), unknowns.end(), 0U);
    for (const Monopole &monopole : sources.monopoles)
    {
      const auto point =
          std::make_shared<Side>(std::vector{to_vec(monopole.position)}, std::vector<Vec3>());
      BlockRoutine routine({{point, {{monopole.amplitude, 0.}}},
                            {space->test, row_weights(-1)},
                            wavenumber,
                            tolerance,
                            mirrors});
      routine.fill({unknowns.data(), 1}, {unknowns.data(), unknowns.size()}, integrals.data());
      for (std::size_t i = 0; i < load.size(); ++i)
        load[i] += integrals[i] / (space->is_galerkin() ? 1 : space->area(i));
    }

    const Sources waves{sources.plane_waves, {}};
    WaveQuadrature quadrature(wavenumber, tolerance, space->is_galerkin() ? 1 : 0);
    for (std::size_t cell = 0; cell < space->n_cells() && !waves.plane_waves.empty(); ++cell)
    {
      const Element &element = space->element(cell);
      const auto add = [&](const Barycentric &shapes, const Vec3 &point, const double weight) {
        const FieldValue field = incident_field(waves, *space->boundary, wavenumber, point);
        const Complex value =
            weight * (field.pressure + couplings[cell] * field.along(element.normal));
        for (unsigned int shape = 0; shape < space->n_shapes; ++shape)
          if (const unsigned int unknown = space->unknown_of_node[space->node(cell, shape)];
              unknown != Side::no_dof)
            load[unknown] += shapes[shape] * value;
      };
      if (space->is_galerkin())
        quadrature(element, add);
      else
        add({{1, 0, 0}}, element.centre, 1);
    }
    return load;
  }

  LinearSystem::Outcome LinearSystem::solve(const BoundaryData &data,
                                            const Sources &sources,
                                            const double spare_bytes) const
  {
    std::vector<Complex> load = incident_load(sources);
    for (std::size_t i = 0; i < load.size(); ++i)
      load[i] = (load[i] + data.load[i]) * row_scales[i];

    std::vector<Complex> x(load.size());
    const SolveReport report =
        solve_by_gmres(*matrix, *preconditioner, load.data(), x.data(),
                       {tolerances.solver, space->setup->settings.max_iterations,
                        space->setup->progress("solve"), spare_bytes});

    Traces traces = data.traces;
    for (std::size_t cell = 0; cell < space->n_cells(); ++cell)
      for (unsigned int shape = 0; shape < space->n_shapes; ++shape)
      {
        const unsigned int node = space->node(cell, shape);
        const unsigned int unknown = space->unknown_of_node[node];
        if (unknown == Side::no_dof)
          continue;
        Complex &flux = traces.flux[cell * space->n_shapes + shape];
        if (space->prescribes_pressure(cell))
          flux = scales[unknown] * x[unknown];
        else if (!space->has_known_pressure[node])
        {
          traces.pressure[node] = scales[unknown] * x[unknown];
          flux += lambda(cell) * traces.pressure[node];
        }
      }
    return {std::make_shared<LinearField>(space, wavenumber, traces), report.iterations};
  }

  LinearSystem::Outcome LinearSystem::solve_for(const Sources &sources,
                                                const double spare_bytes) const
  {
    const Boundary &boundary = *space->boundary;
    WaveQuadrature quadrature(wavenumber, 1e-6, 2);
    const auto datum = [&](const std::size_t cell, const unsigned int shape) {
      const Element &element = space->element(cell);
      const auto value = [&](const Vec3 &point) {
        return datum_of(incident_field(sources, boundary, wavenumber, point), element.normal,
                        boundary, boundary.cells[cell].condition(), wavenumber);
      };
      if (!space->is_galerkin())
        return value(element.centre);
      // The projection on the cell's linear functions, as an incident wave gets. Values at the
      // vertices would add an error of their own.
      Complex sum = 0;
      quadrature(element, [&](const Barycentric &at, const Vec3 &point, const double weight) {
        sum += weight * (12 * at[shape] - 3) * value(point);
      });
      return sum / space->area(cell);
    };
    return solve(boundary_data(datum), {}, spare_bytes);
  }
} // namespace nearbem::internal
