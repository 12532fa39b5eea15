#include "adapters/function_integrator.h"

#include "adapters/gauss_rules.h"

#include <numeric>

namespace nearbem::internal
{
  namespace
  {
    /// A misfit is a few times larger at the edges than at the samples, and each derivative of the
    /// potential magnifies it by about its degree.
    double tolerance_of_fit(const IntegralSettings &settings)
    {
      const double margin = settings.up_to == UpTo::double_gradient
                                ? 256
                                : (settings.up_to == UpTo::single_gradient ? 32 : 8);
      return std::max(settings.tolerance / margin, 2e-14);
    }
  } // namespace

  FunctionIntegrator::FunctionIntegrator(SurfaceFunction function,
                                         const IntegralSettings &settings,
                                         const CellIntegrator::Options &options)
    : function(std::move(function))
    , up_to(settings.up_to)
    , fit_tolerance(tolerance_of_fit(settings))
    , integrator({settings.wavenumber, settings.tolerance / 2, settings.up_to, settings.method},
                 options)
    , locator(gauss_lines())
  {}

  void FunctionIntegrator::make_plan(const SurfaceCell &cell,
                                     Plan &plan,
                                     const std::optional<Vec2> &avoided)
  {
    plan.pieces = fit_pieces(cell, function, fit_tolerance, avoided);
    plan.of_pieces.resize(plan.pieces.size());
    for (std::size_t p = 0; p < plan.pieces.size(); ++p)
      integrator.make_plan(plan.pieces[p].cell, plan.of_pieces[p]);
  }

  void
  FunctionIntegrator::evaluate(const SurfaceCell &cell, const Plan &plan, const PointList &points)
  {
    slots.resize(points.size);
    std::iota(slots.begin(), slots.end(), 0U);
    values.resize(n_groups_for(points.size) * function.n_components() * n_components(up_to));
    used_closed_form.resize(points.size);
    sum_pieces(plan, points, 0);
    if (plan.pieces.size() == 1 || up_to < UpTo::single_gradient)
      return;

    // The polynomials jump a little at the cuts, where the gradients are then unbounded. So a close
    // point gets cuts of its own, which keep away from it.
    const double size = FlatCell(cell.corners).size;
    for (std::size_t i = 0; i < points.size; ++i)
      if (const Vec3 offset = points[i] - cell.corners.points[0]; norm(offset) < 2 * size)
        if (locator.locate(cell, offset); locator.distance < 0.02 * size)
        {
          make_plan(cell, about_point, locator.nearest);
          sum_pieces(about_point, {points.coordinates + 3 * i, 1}, i);
        }
  }

  void
  FunctionIntegrator::sum_pieces(const Plan &plan, const PointList &points, const std::size_t first)
  {
    const unsigned int n = function.n_components();
    const unsigned int n_quantities = n_components(up_to);
    for (std::size_t p = 0; p < plan.pieces.size(); ++p)
    {
      const FunctionPiece &piece = plan.pieces[p];
      const bool is_complex = piece.cell.shapes->size() > n;
      integrator.reinit(piece.cell, plan.of_pieces[p]);
      integrator.evaluate(points);
      for (std::size_t i = 0, at = first; i < points.size; ++i, ++at)
      {
        used_closed_form[at] = (p > 0 && used_closed_form[at]) || integrator.used_closed_form(i);
        ValueGroup *to = &values[at / group_size * n * n_quantities];
        for (unsigned int c = 0; c < n; ++c)
          for (unsigned int quantity = 0; quantity < n_quantities; ++quantity, ++to)
          {
            Complex value = integrator.value(i, c, quantity);
            if (is_complex)
              value += Complex(0, 1) * integrator.value(i, n + c, quantity);
            to->set(at % group_size,
                    piece.scales[c] * value + (p > 0 ? to->get(at % group_size) : 0.));
          }
      }
    }
  }
} // namespace nearbem::internal
