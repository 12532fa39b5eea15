#include "adapters/cell_integrator.h"

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "integrator/curved/surface_nodes.h"

namespace nearbem::internal
{
  CellIntegrator::CellIntegrator(const IntegralSettings &settings, Options options)
    : settings(settings)
    , options(std::move(options))
    , wave(settings.wavenumber, settings.up_to == UpTo::double_gradient ? 0 : settings.tolerance)
    , gauss_parameters(gauss_lines())
    , near_rule(gauss_lines())
  {}

  FlatIntegrator &CellIntegrator::flat_integrator(const unsigned int degree)
  {
    if (!flat_integrators[degree])
      flat_integrators[degree] = std::make_unique<FlatIntegrator>(
          settings,
          options.ladders[degree] ? options.ladders[degree] : default_triangle_rules(degree));
    return *flat_integrators[degree];
  }

  double CellIntegrator::reinit_high_degree(const SurfaceCell &affine, const double wanted)
  {
    if (!high_degree)
      high_degree = std::make_unique<HighDegreeForm>(settings);
    return high_degree->reinit(affine.corners, affine.reversed, affine.shapes->polynomials,
                               affine.contact_distance, wanted);
  }

  void CellIntegrator::make_plan(const SurfaceCell &of, Plan &plan)
  {
    check_cell_size(of.corners, settings.wavenumber);
    if (of.flat && !options.with_curls)
    {
      if (!std::holds_alternative<FlatPlan>(plan))
        plan.emplace<FlatPlan>();
      return flat_integrator(of.flat_shapes().degree)
          .make_plan(of.corners, of.flat_shapes(), std::get<FlatPlan>(plan));
    }

    auto &[integrand, core_radius, shells] = plan.emplace<CurvedPlan>();
    integrand = of.integrand(settings.tolerance, std::abs(settings.wavenumber),
                             n_derivatives(settings.up_to));
    const RegionEstimate estimate = of.estimate(integrand, shells.centre);
    for (unsigned int n = 1; n <= RegionEstimate::max_order; ++n)
      if (const double distance = estimate.distance_for(n); distance < HUGE_VAL)
        shells.add(distance, n);

    if (of.map->total_degree <= 1 && settings.method != Method::gauss && !options.with_curls)
    {
      // The closed form takes about as long as a Gauss rule of this many points a side.
      const unsigned int break_even = of.shapes->polynomials.degree + 4;
      double wanted = 12 * estimate.radius;
      if (settings.method == Method::automatic)
        wanted = std::min(wanted, estimate.distance_for(break_even));
      core_radius = reinit_high_degree(of, wanted);
    }
  }

  void CellIntegrator::reinit(const SurfaceCell &new_cell, const Plan &plan)
  {
    cell = &new_cell;
    flat = nullptr;
    curved = std::get_if<CurvedPlan>(&plan);
    if (curved == nullptr)
    {
      flat = &flat_integrator(cell->flat_shapes().degree);
      return flat->reinit(std::get<FlatPlan>(plan));
    }
    n_shapes = cell->shapes->size() * (options.with_curls ? maue::n_sets : 1);
    for (Nodes &nodes : gauss_nodes)
      nodes.clear(n_shapes);
    near_nodes.clear(n_shapes);
  }

  void CellIntegrator::evaluate(const PointList &points)
  {
    if (flat != nullptr)
      flat->evaluate(points, results, cell->zone);
    else
      evaluate_curved(points);
  }

  const Nodes &CellIntegrator::gauss_rule(const unsigned int n)
  {
    if (gauss_nodes[n].size == 0)
      map_nodes(gauss_parameters(cell->corners.size, n), *cell->map, cell->reversed,
                cell->shapes->polynomials, {}, gauss_nodes[n]);
    return gauss_nodes[n];
  }

  void CellIntegrator::evaluate_curved(const PointList &points)
  {
    results.sort(points, cell->corners.points[0], curved->shells, curved->core_radius,
                 n_shapes * n_components(settings.up_to));
    if (results.core_size > 0)
    {
      reinit_high_degree(*cell, 0);
      move_onto_cell(high_degree->plane(), cell->zone, results);
      high_degree->evaluate(results);
    }
    results.for_each_shell(curved->shells, [&](const unsigned int n, const std::size_t first,
                                               const std::size_t n_groups) {
      if (points.size > 1)
        return sum_at_points(wave, settings.up_to, gauss_rule(n), results.points_of(first),
                             n_groups, results.values_of(first));
      // A single point would leave the other lanes empty.
      ValueGroup *const values = results.values_of(first);
      std::fill_n(values, results.n_values, ValueGroup{});
      add_sum_at_point(wave, settings.up_to, gauss_rule(n), results.points_of(first)->get(0),
                       values, 0);
    });
    results.for_each_in_gap([this](const Vec3 &offset, ValueGroup *values, const std::size_t lane) {
      evaluate_near(offset, values, lane);
    });
  }

  void CellIntegrator::evaluate_near(const Vec3 &offset, ValueGroup *values, const std::size_t lane)
  {
    near_rule.locate(*cell, offset);
    const std::pair<ValueGroup *, std::size_t> target(values, lane);
    const auto consume = [this, &target](const ParameterNodes &nodes) {
      add_near(nodes, cell->shapes->polynomials, near_rule.nearest, target.first, target.second);
    };
    const bool singular = near_rule.distance == 0 && settings.up_to >= UpTo::single_gradient;
    if (singular && near_rule.is_inside())
      return add_core(near_rule.generate_about_point(curved->integrand, consume), values, lane);

    near_rule.generate(curved->integrand, 0, consume);
    if (singular)
      mark_gradients_unbounded(settings.up_to, n_shapes, values, lane);
  }

  void CellIntegrator::add_near(const ParameterNodes &nodes,
                                const SquarePolynomial &shapes,
                                const Vec2 &shape_origin,
                                ValueGroup *values,
                                const std::size_t lane)
  {
    map_nodes(nodes, near_rule.surface, cell->reversed, shapes, shape_origin, near_nodes);
    add_sum_at_point(wave, settings.up_to, near_nodes, {}, values, lane);
  }

  void
  CellIntegrator::add_core(const CurvedRule::Core &core, ValueGroup *values, const std::size_t lane)
  {
    // The sum magnifies noise in the shape functions, which is least when they are expanded about
    // the point.
    core_shapes = cell->shapes->polynomials;
    core_shapes.shift(near_rule.nearest);
    add_near(core.nodes, core_shapes, {}, values, lane);
    if (settings.up_to != UpTo::double_gradient)
      return;
    for (unsigned int j = 0; j < core_shapes.n_values; ++j)
    {
      const Vec3 excess = core_shapes.coefficient(0, 0, j) * core.excess;
      ValueGroup *gradient = values + j * n_components(settings.up_to) + component::double_gradient;
      gradient[0].re[lane] -= excess.x;
      gradient[1].re[lane] -= excess.y;
      gradient[2].re[lane] -= excess.z;
    }
  }
} // namespace nearbem::internal
