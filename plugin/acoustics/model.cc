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

    for (const unsigned int degree : {0, 1})
    {
      Cells all(boundary.size());
      const auto shapes = ShapeSet::on_triangle(degree);
      for (std::size_t cell = 0; cell < boundary.size(); ++cell)
      {
        all[cell].corners = boundary.corners(cell);
        all[cell].shapes = shapes;
      }
      cells_by_degree[degree] = std::make_shared<Cells>(std::move(all));
    }
    const std::shared_ptr<const Cells> &cells = cells_by_degree[is_galerkin() ? 1 : 0];

    std::vector<unsigned int> dofs;
    for (std::size_t cell = 0; cell < boundary.size(); ++cell)
    {
      for (unsigned int shape = 0; shape < n_shapes; ++shape)
      {
        unsigned int &unknown = unknown_of_node[node(cell, shape)];
        if (unknown == Side::no_dof &&
            !(is_galerkin() && boundary.on_a_soft_plane(boundary.vertices[node(cell, shape)])))
          unknown = static_cast<unsigned int>(n_unknowns++);
        if (prescribes_pressure(cell))
          has_known_pressure[node(cell, shape)] = true;
        dofs.push_back(unknown);
      }
    }
    equations = trial = test = std::make_shared<Side>(cells, dofs, n_unknowns);

    const auto &planes = boundary.problem.planes;
    sealed = boundary.problem.interior &&
             std::find(has_known_pressure.begin(), has_known_pressure.end(), true) ==
                 has_known_pressure.end() &&
             std::none_of(planes.begin(), planes.end(),
                          [](const SymmetryPlane &plane) { return plane.soft; });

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

  std::vector<Complex> Model::by_shape(const std::vector<Complex> &by_node) const
  {
    std::vector<Complex> values(boundary.size() * n_shapes);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = by_node[node(i / n_shapes, i % n_shapes)];
    return values;
  }

  double Model::compliance(const Complex &wavenumber) const
  {
    return sealed ? std::min(1., std::norm(wavenumber) * boundary.volume / boundary.radius) : 1;
  }

  Model::Tolerances Model::tolerances(const Complex &wavenumber, const bool compressed) const
  {
    const double firmness = compliance(wavenumber);
    const double tightest = is_galerkin() ? smallest_galerkin_tolerance : 1e-15;
    Tolerances result{};
    result.matrix = result.integrals =
        std::max(settings.tolerance * std::min(1., 10 * firmness), tightest);
    if (compressed)
    {
      result.matrix = std::max(settings.compression_tolerance * std::min(1., 10 * firmness), 1e-10);
      result.integrals = std::min(result.integrals, std::max(result.matrix / 4, tightest));
    }
    AssertThrow(firmness == 1 || std::max(result.matrix, 1e-14) <= 0.1 * firmness,
                ExcInvalidWavenumber(
                    text("At k = ", wavenumber.real(),
                         " the sealed cavity is so small against the wavelength that its pressure "
                         "would be lost in rounding. ",
                         tightest > 1e-15 || compressed
                             ? "Collocation with a dense matrix goes a hundred times lower. "
                             : "",
                         "The pressure is uniform there: rho c^2 times the volume displaced over "
                         "the cavity's.")));

    // The residual cannot fall below the rounding of the product, which grows with that uniform
    // pressure.
    const double wanted =
        std::max(settings.tolerance, compressed ? settings.compression_tolerance : 0) / 100;
    result.solver = settings.solver_tolerance != 0 ? settings.solver_tolerance
                                                   : std::max({wanted, 1e-12, 1e-14 / firmness});
    return result;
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
    if (result.empty())
      return;
    // Only the functions that are not zero become columns, and those of a node share one if they
    // can.
    std::vector<unsigned int> dofs(density.size(), Side::no_dof);
    const bool linear = density.size() > boundary.size();
    std::vector<unsigned int> dof_of_node(linear ? boundary.vertices.size() : boundary.size(),
                                          Side::no_dof);
    std::vector<Complex> x;
    for (std::size_t i = 0; i < density.size(); ++i)
      if (density[i] != 0.)
      {
        unsigned int &dof = dof_of_node[linear ? boundary.triangles[i / 3][i % 3] : i];
        if (dof == Side::no_dof || x[dof] != density[i])
        {
          dof = static_cast<unsigned int>(x.size());
          x.push_back(density[i]);
        }
        dofs[i] = dof;
      }
    if (x.empty())
      return;

    const bool large = static_cast<double>(x.size()) * static_cast<double>(result.size()) > 2e7;
    const bool compressed =
        settings.storage != AcousticSolver::Storage::dense && large &&
        (description.wavenumber == 0. || compliance(description.wavenumber) > 1e-6) &&
        result.size() > 200;
    // The static layer only tells inside from outside.
    const Tolerances allowed = description.wavenumber == 0.
                                   ? Tolerances{1e-4, 1e-3, 0}
                                   : tolerances(description.wavenumber, compressed);
    description.tolerance = allowed.integrals;
    description.columns.side =
        std::make_shared<Side>(cells_by_degree[linear ? 1 : 0], dofs, x.size());
    const BlockLayout layout(description.rows.side->boxes(), description.columns.side->boxes(),
                             compressed, processes);
    add_product_once(layout, block_function(BlockRoutine(std::move(description))), allowed.matrix,
                     x.data(), result.data(), report);
  }

  void Model::add_potential(const WeightedSide &rows,
                            const Complex &wavenumber,
                            const std::vector<Complex> &pressure,
                            const std::vector<Complex> &flux,
                            const bool rows_are_equations,
                            std::vector<Complex> &result,
                            const Progress &report) const
  {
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
    const unsigned int n_layers = weight(pressure) + weight(flux);
    add_layer(layer({0., 1.}), pressure, result, part_of(report, 0, n_layers));
    add_layer(layer({-1., 0.}), flux, result, part_of(report, n_layers - 1, n_layers));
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
    add_layer(std::move(description), std::vector<Complex>(boundary.size(), 1.), winding, {});

    std::vector<bool> result(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      result[i] = winding[i].real() > (boundary.problem.interior ? 0.5 : -0.5) &&
                  !boundary.behind_a_plane(points[i]);
    return result;
  }
} // namespace nearbem::internal
