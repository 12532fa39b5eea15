#include "assembly/galerkin_pair.h"

#include "adapters/gauss_rules.h"

#include <utility>

namespace nearbem::internal
{
  namespace
  {
    /// On a triangle or a parallelogram, at[a][c] is the surface curl of vertex a's function at
    /// vertex c.
    struct Curls
    {
      explicit Curls(const SurfaceCell &cell)
      {
        // curl(phi) dA = (phi_u x_v - phi_v x_u) du dv, and the bracket is again a (bi)linear
        // function.
        const auto &p = cell.corners.points;
        const unsigned int n = cell.corners.size;
        const std::array<Vec3, 4> vertex{
            {p[0], p[cell.reversed ? n - 1 : 1], p[cell.reversed ? 1 : n - 1], p[2]}};
        const double area = FlatCell(cell.corners).area;
        const double scale = (cell.reversed ? -1 : 1) / ((n == 3 ? 2 : 1) * area);
        for (unsigned int c = 0; c < n; ++c)
        {
          // The vertices at which the edges through c, along u and along v, begin.
          const unsigned int u = n == 3 ? 0 : c & 2U;
          const unsigned int v = n == 3 ? 0 : c & 1U;
          const Vec3 x_u = scale * (vertex[u + 1] - vertex[u]);
          const Vec3 x_v = scale * (vertex[v + 2] - vertex[v]);
          at[u + 1][c] = at[u + 1][c] + x_v;
          at[u][c] = at[u][c] - x_v;
          at[v + 2][c] = at[v + 2][c] - x_u;
          at[v][c] = at[v][c] + x_u;
        }
      }

      std::array<std::array<Vec3, 4>, 4> at;
    };
  } // namespace

  GalerkinPair::GalerkinPair(const Complex wavenumber,
                             const double tolerance,
                             const bool double_layer)
    : wavenumber(wavenumber)
    , by_cones(gauss_lines(), wavenumber, tolerance)
    , forward{{{wavenumber, tolerance, double_layer ? UpTo::double_layer : UpTo::single_layer},
               /*by_parts=*/false}}
    , by_parts{{{wavenumber, tolerance, UpTo::single_layer}, /*by_parts=*/true}}
    , exchanged({wavenumber, tolerance, UpTo::double_layer}, /*by_parts=*/false)
  {}

  void GalerkinPair::set_trial(const SurfaceCell &cell, const Weights &weights)
  {
    trial = &cell;
    trial_weights = weights;
    forward.has_trial = by_parts.has_trial = false;
  }

  const LocalMatrix &GalerkinPair::entries(const SurfaceCell &test, const Weights &weights)
  {
    used_closed_form = false;
    result.clear(test.shapes->size(), trial->shapes->size());
    if ((test.is_linear() && trial->is_linear()) ||
        !by_cones.integrate(test, weights, *trial, trial_weights, result))
      add_by_outer_integrals(test, weights);
    return result;
  }

  const OuterIntegral::Layers &GalerkinPair::integrate(OverTest &over, const SurfaceCell &test)
  {
    if (!std::exchange(over.has_trial, true))
      over.integral.set_source(*trial);
    const OuterIntegral::Layers &layers = over.integral.integrate(test);
    used_closed_form = over.integral.used_closed_form;
    return layers;
  }

  void GalerkinPair::add(const Complex &factor, const LocalMatrix &term, const bool transposed)
  {
    for (unsigned int a = 0; a < result.n_rows && factor != 0.; ++a)
      for (unsigned int b = 0; b < result.n_columns; ++b)
        result(a, b) += factor * (transposed ? term(b, a) : term(a, b));
  }

  void GalerkinPair::add_by_outer_integrals(const SurfaceCell &test, const Weights &weights)
  {
    result.clear(result.n_rows, result.n_columns);
    // The single layer comes with the first integral that is made.
    Complex single = weights.value * trial_weights.value;
    const Complex double_layer = weights.value * trial_weights.derivative;
    const Complex adjoint = weights.derivative * trial_weights.value;
    Complex both = weights.derivative * trial_weights.derivative;
    if (both != 0. && !(test.is_linear() && trial->is_linear()))
    {
      const OuterIntegral::Layers &layers = integrate(by_parts, test);
      add(std::exchange(single, 0.), layers[0]);
      add(std::exchange(both, 0.), layers[1]);
    }
    if (double_layer != 0. || both != 0. || (single != 0. && adjoint == 0.))
    {
      const OuterIntegral::Layers &layers = integrate(forward, test);
      add(std::exchange(single, 0.), layers[0]);
      add(double_layer, layers[1]);
      if (both != 0.)
        add_hypersingular(test, both, layers[0]);
    }
    if (adjoint != 0.)
    {
      exchanged.set_source(test);
      const OuterIntegral::Layers &layers = exchanged.integrate(*trial);
      used_closed_form = exchanged.used_closed_form;
      add(single, layers[0], true);
      add(adjoint, layers[1], true);
    }
  }

  void GalerkinPair::add_hypersingular(const SurfaceCell &test,
                                       const Complex &factor,
                                       const LocalMatrix &single_layer)
  {
    // k^2 (n_x . n_y) G phi psi - G curl(phi) . curl(psi)
    add(factor * wavenumber * wavenumber *
            dot(FlatCell(test.corners).normal, FlatCell(trial->corners).normal),
        single_layer);
    const Curls of_test(test);
    const Curls of_trial(*trial);
    for (unsigned int a = 0; a < test.corners.size; ++a)
      for (unsigned int b = 0; b < trial->corners.size; ++b)
      {
        Complex sum = 0;
        for (unsigned int c = 0; c < test.corners.size; ++c)
          for (unsigned int d = 0; d < trial->corners.size; ++d)
            sum += dot(of_test.at[a][c], of_trial.at[b][d]) * single_layer(c, d);
        result(a, b) -= factor * sum;
      }
  }
} // namespace nearbem::internal
