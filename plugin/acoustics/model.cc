#include "acoustics/model.h"

#include "adapters/checks.h"
#include "algebra/stored_matrix.h"
#include "base/text.h"

namespace nearbem::internal
{
  BlockFunction block_function(const BlockRoutine &routine)
  {
    return [own = BlockRoutine(routine)](const Indices &rows, const Indices &columns,
                                         Complex *block) mutable {
      own.fill({rows.data(), rows.size()}, {columns.data(), columns.size()}, block);
    };
  }

  Progress part_of(const Progress &whole, const unsigned int part, const unsigned int n_parts)
  {
    if (!whole)
      return {};
    return [=](const double fraction) { whole((part + fraction) / n_parts); };
  }

  Model::Model(const dealii::Triangulation<2, 3> &triangulation,
               const AcousticProblem &problem,
               const AcousticSolver::AdditionalData &data)
    : boundary(triangulation, problem)
    , settings(data)
    , processes(data.communicator)
    , n_shapes(data.formulation == AcousticSolver::Formulation::galerkin ? 3 : 1)
    , unknown_of_node(is_galerkin() ? boundary.vertices.size() : boundary.size(), Side::no_dof)
    , has_known_pressure(n_nodes())
  {
    check_tolerance(settings.tolerance, is_galerkin() ? smallest_galerkin_tolerance : 1e-15);
    check_compression_tolerance(settings.compression_tolerance);

    const auto shapes = ShapeSet::on_triangle(is_galerkin() ? 1 : 0);
    Cells all(boundary.size());
    std::vector<unsigned int> dofs;
    for (std::size_t cell = 0; cell < boundary.size(); ++cell)
    {
      all[cell].corners = boundary.corners(cell);
      all[cell].shapes = shapes;
      for (unsigned int shape = 0; shape < n_shapes; ++shape)
      {
        unsigned int &unknown = unknown_of_node[node(cell, shape)];
        if (unknown == Side::no_dof &&
            !(is_galerkin() && boundary.on_a_soft_plane(all[cell].corners.points[shape])))
          unknown = static_cast<unsigned int>(n_unknowns++);
        if (prescribes_pressure(cell))
          has_known_pressure[node(cell, shape)] = true;
        dofs.push_back(unknown);
      }
    }
    cells = std::make_shared<Cells>(std::move(all));
    equations = trial = test = std::make_shared<Side>(cells, dofs, n_unknowns);

    bool mixed = false;
    for (std::size_t cell = 0; cell < boundary.size(); ++cell)
      for (unsigned int shape = 0; shape < n_shapes; ++shape)
        if (has_known_pressure[node(cell, shape)] && !prescribes_pressure(cell))
        {
          dofs[cell * n_shapes + shape] = Side::no_dof;
          mixed = true;
        }
    if (mixed)
      trial = std::make_shared<Side>(cells, dofs, n_unknowns);

    if (!is_galerkin())
    {
      std::vector<Vec3> centroids;
      std::vector<Vec3> normals;
      for (const Element &triangle : test->elements)
      {
        centroids.push_back(triangle.centre);
        normals.push_back(triangle.normal);
      }
      equations = std::make_shared<Side>(centroids, normals);
    }
  }

  bool Model::prescribes_pressure(const std::size_t cell) const
  {
    const BoundaryCondition::Kind kind = boundary.conditions[cell].kind;
    return kind == BoundaryCondition::soft || kind == BoundaryCondition::pressure;
  }

  Traces Model::zero_traces() const
  {
    return {std::vector<Complex>(n_nodes()), std::vector<Complex>(boundary.size() * n_shapes)};
  }

  double Model::integral_tolerance(const bool compressed) const
  {
    const double for_compression =
        std::max(settings.compression_tolerance / 4, smallest_galerkin_tolerance);
    return compressed ? std::min(settings.tolerance, for_compression) : settings.tolerance;
  }

  Progress Model::progress(const std::string &step) const
  {
    if (!settings.progress)
      return {};
    return [this, step](const double fraction) { settings.progress(step, fraction); };
  }

  void Model::add_layer(OperatorDescription description,
                        const std::vector<Complex> &density,
                        std::vector<Complex> &result,
                        const Progress &report) const
  {
    // Only the functions that are not zero become columns, and those of a node share one if they
    // can.
    std::vector<unsigned int> dofs(density.size(), Side::no_dof);
    std::vector<unsigned int> dof_of_node(n_nodes(), Side::no_dof);
    std::vector<Complex> x;
    for (std::size_t i = 0; i < density.size(); ++i)
      if (density[i] != 0.)
      {
        unsigned int &dof = dof_of_node[node(i / n_shapes, i % n_shapes)];
        if (dof == Side::no_dof || x[dof] != density[i])
        {
          dof = static_cast<unsigned int>(x.size());
          x.push_back(density[i]);
        }
        dofs[i] = dof;
      }
    if (x.empty() || result.empty())
      return;

    const bool large = static_cast<double>(x.size()) * static_cast<double>(result.size()) > 2e7;
    const bool compressed =
        settings.storage != AcousticSolver::Storage::dense && large && result.size() > 200;
    description.tolerance = compressed ? std::min(description.tolerance, integral_tolerance(true))
                                       : description.tolerance;
    description.columns.side = std::make_shared<Side>(cells, dofs, x.size());
    const BlockLayout layout(description.rows.side->boxes(), description.columns.side->boxes(),
                             compressed, processes);
    add_product_once(layout, block_function(BlockRoutine(std::move(description))),
                     settings.compression_tolerance, x.data(), result.data(), report);
  }

  void Model::add_potential(const WeightedSide &rows,
                            const Complex &wavenumber,
                            const Traces &traces,
                            const bool rows_are_equations,
                            std::vector<Complex> &result,
                            const Progress &report) const
  {
    std::vector<Complex> pressure(traces.flux.size());
    for (std::size_t i = 0; i < pressure.size(); ++i)
      pressure[i] = traces.pressure[node(i / n_shapes, i % n_shapes)];
    const auto layer = [&](const Weights &weights) {
      return OperatorDescription{rows,
                                 {nullptr, {weights}},
                                 wavenumber,
                                 settings.tolerance,
                                 boundary.mirrors,
                                 rows_are_equations,
                                 rows_are_equations};
    };
    const auto weight = [](const std::vector<Complex> &density) {
      return std::any_of(density.begin(), density.end(), [](const Complex &c) { return c != 0.; })
                 ? 1U
                 : 0U;
    };
    const unsigned int n_layers = weight(pressure) + weight(traces.flux);
    add_layer(layer({0., 1.}), pressure, result, part_of(report, 0, n_layers));
    add_layer(layer({-1., 0.}), traces.flux, result, part_of(report, n_layers - 1, n_layers));
  }

  std::vector<bool> Model::in_fluid(const std::vector<Vec3> &points) const
  {
    // The static double layer of 1 steps up by 1 into the fluid, and is 0 at infinity.
    OperatorDescription description{
        {std::make_shared<Side>(points, std::vector<Vec3>()), {{1., 0.}}},
        {nullptr, {{0., 1.}}},
        0.,
        1e-3,
        boundary.mirrors};
    for (Mirror &mirror : description.mirrors)
      mirror.sign = 1;
    std::vector<Complex> winding(points.size());
    add_layer(std::move(description), std::vector<Complex>(boundary.size() * n_shapes, 1.), winding,
              {});

    std::vector<bool> result(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      result[i] = winding[i].real() > (boundary.problem.interior ? 0.5 : -0.5) &&
                  !boundary.behind_a_plane(points[i]);
    return result;
  }
} // namespace nearbem::internal
