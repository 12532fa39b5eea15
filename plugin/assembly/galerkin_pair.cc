#include "assembly/galerkin_pair.h"

namespace nearbem::internal
{
  namespace
  {
    /// The surface curl of shape function a is the sum over the vertices c of at[a][c] times
    /// function number first + c of the outer integral.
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
        const double measure = cell.flat ? (n == 3 ? 2 : 1) * area : 4; // of the unit square
        const double scale = (cell.reversed ? -1 : 1) / measure;
        first = cell.flat ? 0 : n;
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

      unsigned int first = 0;
      std::array<std::array<Vec3, 4>, 4> at;
    };
  } // namespace

  GalerkinPair::GalerkinPair(const Complex wavenumber,
                             const double tolerance,
                             const bool double_layer,
                             const bool by_parts)
    : wavenumber(wavenumber)
    , forward({wavenumber, tolerance, double_layer ? UpTo::double_layer : UpTo::single_layer},
              by_parts)
    , exchanged({wavenumber, tolerance, UpTo::double_layer}, false)
  {}

  void GalerkinPair::set_trial(const SurfaceCell &cell, const Weights &weights)
  {
    trial = &cell;
    trial_weights = weights;
    forward.set_source(cell);
  }

  const OuterIntegral::Matrix &GalerkinPair::entries(const SurfaceCell &test,
                                                     const Weights &weights)
  {
    const auto add = [&](const Complex &factor, const OuterIntegral::Matrix &term,
                         const bool transposed) {
      for (unsigned int a = 0; a < test.shapes->size() && factor != 0.; ++a)
        for (unsigned int b = 0; b < trial->shapes->size(); ++b)
          result[a][b] += factor * (transposed ? term[b][a] : term[a][b]);
    };
    for (unsigned int a = 0; a < test.shapes->size(); ++a)
      result[a].fill(0.);

    const Complex single = weights.value * trial_weights.value;
    const Complex adjoint = weights.derivative * trial_weights.value;
    const bool needs_forward = adjoint == 0. || trial_weights.derivative != 0.;
    if (needs_forward)
    {
      const OuterIntegral::Layers &layers = forward.integrate(test);
      used_closed_form = forward.used_closed_form;
      add(single, layers[0], false);
      add(weights.value * trial_weights.derivative, layers[1], false);
      if (const Complex both = weights.derivative * trial_weights.derivative; both != 0.)
      {
        // Maue's identity: k^2 (n_x . n_y) G phi psi - G curl(phi) . curl(psi).
        add(both * wavenumber * wavenumber *
                dot(FlatCell(test.corners).normal, FlatCell(trial->corners).normal),
            layers[0], false);
        add_curls(test, -both, layers[0]);
      }
    }
    if (adjoint != 0.)
    {
      exchanged.set_source(test);
      const OuterIntegral::Layers &layers = exchanged.integrate(*trial);
      used_closed_form = exchanged.used_closed_form;
      add(needs_forward ? 0. : single, layers[0], true);
      add(adjoint, layers[1], true);
    }
    return result;
  }

  void GalerkinPair::add_curls(const SurfaceCell &test,
                               const Complex &factor,
                               const OuterIntegral::Matrix &single_layer)
  {
    const Curls of_test(test);
    const Curls of_trial(*trial);
    for (unsigned int a = 0; a < test.corners.size; ++a)
      for (unsigned int b = 0; b < trial->corners.size; ++b)
      {
        Complex sum = 0;
        for (unsigned int c = 0; c < test.corners.size; ++c)
          for (unsigned int d = 0; d < trial->corners.size; ++d)
            sum += dot(of_test.at[a][c], of_trial.at[b][d]) *
                   single_layer[of_test.first + c][of_trial.first + d];
        result[a][b] += factor * sum;
      }
  }
} // namespace nearbem::internal
