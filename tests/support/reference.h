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

  /// A square table, whose entry [i][j] is the coefficient of (u - 1/2)^i (v - 1/2)^j.
  using Polynomial = std::vector<std::vector<long double>>;

  /// The polynomial that is 1 at (u, v) and 0 at the other pairs of `nodes`.
  Polynomial lagrange_product(const std::vector<double> &nodes, double u, double v);

  /// reference_potentials() for any degree. Near the cell it expands the polynomials about the
  /// point, which costs digits beside a sliver, and leaves 9 at a corner for degree 8 in u and v.
  std::vector<Potentials> polynomial_potentials(const Case &input,
                                                const std::vector<Polynomial> &shapes);

  /// The largest error as a fraction of what the tolerance allows. It is infinite if a value is
  /// NaN in only one of the two. Only the first `n_components` count.
  double error_over_promise(const Case &input,
                            double tolerance,
                            const std::vector<Potentials> &computed,
                            const std::vector<Potentials> &exact,
                            unsigned int n_components = 8);
} // namespace testing
