#include "acoustics/burton_miller.h"

namespace nearbem::internal
{
  namespace
  {
    /// i/k, which makes the operator close to the identity on a flat wall. No solid within a radius
    /// R resonates below k R = pi, and there the hypersingular part only adds error, so it fades to
    /// the little that thin bodies need. Behind a single enclosing surface nothing resonates at
    /// all.
    Complex coupling_for(const Boundary &boundary, const Complex &wavenumber)
    {
      if (boundary.problem.interior && boundary.n_shells == 1)
        return 0;
      const double k = std::abs(wavenumber);
      const double R = boundary.radius_with_images;
      return {0, std::min(1 / k, R * std::max(0.05, std::pow(k * R / 3, 4) / 3))};
    }
  } // namespace

  BurtonMiller::BurtonMiller(std::shared_ptr<const Model> shared_model,
                             const Complex &wavenumber,
                             const bool compressed)
    : wavenumber(wavenumber)
    , model(std::move(shared_model))
    , compressed(compressed)
    , tolerances(model->tolerances(wavenumber, compressed))
    , coupling(coupling_for(model->boundary, wavenumber))
    , flux_unit(std::abs(wavenumber) + 1 / model->boundary.radius)
    , equations{model->equations, {{-1., -coupling}}}
  {}

  Complex BurtonMiller::lambda(const std::size_t cell) const
  {
    const BoundaryCondition &condition = model->boundary.conditions[cell];
    if (condition.kind == BoundaryCondition::impedance)
      return -gradient_per_velocity(*model, wavenumber) / condition.value;
    return condition.kind == BoundaryCondition::admittance
               ? -gradient_per_velocity(*model, wavenumber) * condition.value
               : 0.;
  }

  BlockFunction BurtonMiller::entries(const std::shared_ptr<PairCounts> &counts) const
  {
    WeightedSide columns{model->trial, {}};
    for (std::size_t cell = 0; cell < model->boundary.size(); ++cell)
      columns.weights.push_back(model->prescribes_pressure(cell) ? Weights{-flux_unit, 0.}
                                                                 : Weights{-lambda(cell), 1.});
    return block_function(BlockRoutine({equations, std::move(columns), wavenumber,
                                        tolerances.integrals, model->boundary.mirrors, true, true},
                                       counts));
  }

  AcousticSolver::Assembly BurtonMiller::assemble(const std::shared_ptr<const BlockLayout> &layout)
  {
    const auto counts = std::make_shared<PairCounts>();
    matrix.emplace(layout, entries(counts), tolerances.matrix, model->progress("assembly"));
    preconditioner.emplace(*matrix);
    prescribed = boundary_data([this](const std::size_t cell, unsigned int) -> Complex {
      const BoundaryCondition &condition = model->boundary.conditions[cell];
      if (condition.kind == BoundaryCondition::velocity)
        return gradient_per_velocity(*model, wavenumber) * condition.value;
      return condition.kind == BoundaryCondition::pressure ? condition.value : 0.;
    });

    const auto total = [this](const std::size_t count) {
      return model->processes.sum(static_cast<double>(count));
    };
    return {compressed, total(matrix->bytes()), matrix->sampled_error,
            static_cast<std::size_t>(total(counts->closed_form)),
            static_cast<std::size_t>(total(counts->gauss))};
  }

  BurtonMiller::BoundaryData
  BurtonMiller::boundary_data(const std::function<Complex(std::size_t, unsigned int)> &datum) const
  {
    BoundaryData data{model->zero_traces(), std::vector<Complex>(model->n_unknowns)};
    const unsigned int n = model->n_shapes;

    // Where patches with different pressures meet, a vertex takes the mean, by area.
    std::vector<double> areas(model->n_nodes());
    for (std::size_t i = 0; i < data.traces.flux.size(); ++i)
      if (const unsigned int node = model->node(i / n, i % n);
          model->prescribes_pressure(i / n) && model->unknown_of_node[node] != Side::no_dof)
      {
        areas[node] += model->area(i / n);
        data.traces.pressure[node] +=
            (datum(i / n, i % n) - data.traces.pressure[node]) * (model->area(i / n) / areas[node]);
      }
    for (std::size_t i = 0; i < data.traces.flux.size(); ++i)
      if (!model->prescribes_pressure(i / n))
        data.traces.flux[i] =
            datum(i / n, i % n) + lambda(i / n) * data.traces.pressure[model->node(i / n, i % n)];

    model->add_potential({model->equations, {{1., coupling}}}, wavenumber,
                         model->by_shape(data.traces.pressure), data.traces.flux, true, data.load,
                         model->progress("boundary values"));
    return data;
  }

  Solution BurtonMiller::solve(const BoundaryData &data, const Sources &sources) const
  {
    std::vector<Complex> load = incident_load(*model, sources, wavenumber, coupling);
    for (std::size_t i = 0; i < load.size(); ++i)
      load[i] += data.load[i];

    std::vector<Complex> x(load.size());
    const SolveReport report =
        solve_by_gmres(*matrix, *preconditioner, load.data(), x.data(), tolerances.solver,
                       model->settings.max_iterations, model->progress("solve"));

    Traces traces = data.traces;
    for (std::size_t cell = 0; cell < model->boundary.size(); ++cell)
      for (unsigned int shape = 0; shape < model->n_shapes; ++shape)
      {
        const unsigned int node = model->node(cell, shape);
        const unsigned int unknown = model->unknown_of_node[node];
        Complex &flux = traces.flux[cell * model->n_shapes + shape];
        if (unknown != Side::no_dof && model->prescribes_pressure(cell))
          flux = flux_unit * x[unknown];
        else if (unknown != Side::no_dof && !model->has_known_pressure[node])
        {
          traces.pressure[node] = x[unknown];
          flux += lambda(cell) * x[unknown];
        }
      }
    return {model, wavenumber, sources, traces, report.iterations};
  }

  Solution BurtonMiller::solve(const Sources &sources) const { return solve(prescribed, sources); }

  Solution BurtonMiller::solve_for(const Sources &sources) const
  {
    WaveQuadrature quadrature(wavenumber, 1e-6, 2);
    const auto datum = [&](const std::size_t cell, const unsigned int shape) {
      const Element &element = model->element(cell);
      const auto value = [&](const Vec3 &point) {
        const FieldValue field =
            incident_field(sources, model->boundary.mirrors, wavenumber, point);
        return model->prescribes_pressure(cell)
                   ? field.pressure
                   : field.along(element.normal) - lambda(cell) * field.pressure;
      };
      if (!model->is_galerkin())
        return value(element.centre);
      // The projection on the cell's linear functions, as an incident wave gets. Values at the
      // vertices would add an error of their own.
      Complex sum = 0;
      quadrature(element, [&](const Barycentric &at, const Vec3 &point, const double weight) {
        sum += weight * (12 * at[shape] - 3) * value(point);
      });
      return sum / model->area(cell);
    };
    return solve(boundary_data(datum), {});
  }
} // namespace nearbem::internal
