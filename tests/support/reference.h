// Layer potentials of a flat cell in extended precision, by quadrature in polar coordinates. It
// shares no formula and no code with the plugin.
#pragma once

#include <array>
#include <complex>
#include <vector>

namespace testing
{
  using Complex = std::complex<double>;
  using Xyz = std::array<double, 3>;

  /// S, D, grad S and grad D for one shape function.
  using Potentials = std::array<Complex, 8>;

  /// A flat convex cell with its vertices in order, a point and a wavenumber.
  struct Case
  {
    std::vector<Xyz> vertices;
    Xyz point{};
    Complex k = 0;
  };

  /// Coefficients of 1, u, v, u^2, uv, v^2, where u and v run along the two edges at vertex 0.
  using Shape = std::array<double, 6>;

  /// The Lagrange polynomials of degree 0, 1 or 2 on a triangle, in deal.II's order.
  std::vector<Shape> lagrange_shapes(unsigned int degree);

  /// The gradients are NaN on an edge.
  std::vector<Potentials> reference_potentials(const Case &input, const std::vector<Shape> &shapes);

  /// The largest error as a fraction of what the tolerance allows. It is infinite if a value is
  /// NaN in only one of the two. Only the first `n_components` count.
  double error_over_promise(const Case &input,
                            double tolerance,
                            const std::vector<Potentials> &computed,
                            const std::vector<Potentials> &exact,
                            unsigned int n_components = 8);
} // namespace testing
