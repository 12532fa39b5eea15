#include "adapters/cell_integrator.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "base/text.h"
#include "integrator/curved/surface_nodes.h"

namespace nearbem::internal
{
  CellIntegrator::CellIntegrator(const IntegralSettings &settings, Options options)
    : settings(settings)
    , options(std::move(options))
    , wave(settings.wavenumber, settings.up_to == UpTo::double_gradient ? 0 : settings.tolerance)
    , integrand{settings.tolerance, std::abs(settings.wavenumber), n_derivatives(settings.up_to), 0}
    , near_rule(gauss_lines())
  {}

  void CellIntegrator::reinit(const SurfaceCell &new_cell)
  {
    check_cell_size(new_cell.corners, settings.wavenumber);
    cell = &new_cell;
    flat = nullptr;
    if (!cell->flat)
      return reinit_curved();

    const unsigned int degree = cell->flat_shapes().degree;
    if (!flat_integrators[degree])
      flat_integrators[degree] = std::make_unique<FlatIntegrator>(
          settings,
          options.ladders[degree] ? options.ladders[degree] : default_triangle_rules(degree));
    flat = flat_integrators[degree].get();
    flat->reinit(cell->corners, cell->flat_shapes());
  }

  void CellIntegrator::evaluate(const PointList &points)
  {
    if (flat != nullptr)
      flat->evaluate(points, results);
    else
      evaluate_curved(points);
  }

  void CellIntegrator::reinit_curved()
  {
    const SquarePolynomial &shapes = cell->shapes->polynomials;
    integrand.shape_degree = cell->corners.size == 3 ? shapes.total_degree
                                                     : std::min(shapes.degree, shapes.total_degree);
    n_shapes = shapes.n_values * (options.with_parameter_measure ? 2 : 1);
    for (Nodes &nodes : gauss_nodes)
      nodes.clear(n_shapes);
    near_nodes.clear(n_shapes);

    const Region whole = Region::whole(cell->corners.size);
    centred = *cell->map;
    centred.shift(whole.centre());
    const RegionEstimate estimate(centred, whole, integrand);
    shells.centre = centred.vector(0, 0);
    shells.size = 0;
    for (unsigned int n = 1; n <= RegionEstimate::max_order; ++n)
      if (const double distance = estimate.distance_for(n); distance < HUGE_VAL)
        shells.add(distance, n);
  }

  void CellIntegrator::evaluate_curved(const PointList &points)
  {
    results.sort(points, cell->corners.points[0], shells, 0,
                 n_shapes * n_components(settings.up_to));
    results.for_each_shell(
        shells, [&](const unsigned int n, const std::size_t first, const std::size_t n_groups) {
          if (gauss_nodes[n].size == 0)
          {
            parameters.size = 0;
            parameters.add_gauss(Region::whole(cell->corners.size), gauss_lines()[n]);
            map_nodes(parameters, *cell->map, cell->reversed, cell->shapes->polynomials, {},
                      gauss_nodes[n]);
          }
          sum_at_points(wave, settings.up_to, gauss_nodes[n], results.points_of(first), n_groups,
                        results.values_of(first));
        });
    results.for_each_in_gap([this](const Vec3 &offset, ValueGroup *values, const std::size_t lane) {
      evaluate_near(offset, values, lane);
    });
  }

  void CellIntegrator::evaluate_near(const Vec3 &offset, ValueGroup *values, const std::size_t lane)
  {
    near_rule.locate(*cell, offset);
    const UpTo last_on_cell =
        options.normal_gradient_only ? UpTo::single_gradient : UpTo::double_layer;
    AssertThrow(
        near_rule.distance > 0 || settings.up_to <= last_on_cell,
        ExcUnsupportedIntegral(text("The point ", describe(cell->corners.points[0] + offset),
                                    " is on ", describe(cell->corners),
                                    ", where the gradients are a principal value and a finite "
                                    "part. nearbem has those only in closed form, "
                                    "and this cell is curved or warped, or its shape functions are "
                                    "not quadratic polynomials of position.")));
    const std::pair<ValueGroup *, std::size_t> target(values, lane);
    near_rule.generate(integrand, 0, [this, &target](const ParameterNodes &nodes) {
      map_nodes(nodes, near_rule.surface, cell->reversed, cell->shapes->polynomials,
                near_rule.nearest, near_nodes);
      add_sum_at_point(wave, settings.up_to, near_nodes, {}, target.first, target.second);
    });
  }
} // namespace nearbem::internal
