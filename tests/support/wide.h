// Vectors and Gauss rules in extended precision, for the reference solutions.
#pragma once

#include <boost/math/quadrature/gauss.hpp>

#include <array>
#include <cmath>
#include <complex>

namespace testing
{
  using Real = long double;
  using WideComplex = std::complex<Real>;

  inline const Real wide_pi = std::acos(Real(-1));

  struct Wide
  {
    Wide() = default;
    Wide(const Real x, const Real y, const Real z)
      : c{x, y, z}
    {}
    explicit Wide(const std::array<double, 3> &p)
      : c{p[0], p[1], p[2]}
    {}

    Real operator[](const std::size_t i) const { return c[i]; }

    std::array<double, 3> rounded() const
    {
      return {static_cast<double>(c[0]), static_cast<double>(c[1]), static_cast<double>(c[2])};
    }

    std::array<Real, 3> c{};
  };

  inline Wide operator*(const Real s, const Wide &a) { return {s * a[0], s * a[1], s * a[2]}; }
  inline Wide operator+(const Wide &a, const Wide &b)
  {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
  }
  inline Wide operator-(const Wide &a, const Wide &b) { return a + (-1) * b; }
  inline Real dot(const Wide &a, const Wide &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
  inline Real norm(const Wide &a) { return std::sqrt(dot(a, a)); }
  inline Wide unit(const Wide &a) { return (1 / norm(a)) * a; }

  inline Wide cross(const Wide &a, const Wide &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  /// G and its first two radial derivatives, from their definitions.
  inline std::array<WideComplex, 3> wide_green(const WideComplex k, const Real R)
  {
    const WideComplex ik(-k.imag(), k.real());
    const WideComplex G = std::exp(ik * R) / (4 * wide_pi * R);
    const WideComplex rate = ik - 1 / R;
    return {G, G * rate, G * (rate * rate + 1 / (R * R))};
  }

  /// The integrands of S, D and their gradients for r = x - y, with z = r . n.
  inline std::array<WideComplex, 8>
  wide_kernels(const WideComplex k, const Wide &r, const Wide &n, const Real z)
  {
    const Real R = norm(r);
    const auto [G, G1, G2] = wide_green(k, R);
    std::array<WideComplex, 8> result{G, -G1 * (z / R)};
    for (std::size_t i = 0; i < 3; ++i)
    {
      result[2 + i] = G1 * (r[i] / R);
      result[5 + i] = -(G2 - G1 / R) * (z * r[i] / (R * R)) - G1 * (n[i] / R);
    }
    return result;
  }

  inline std::array<WideComplex, 8> wide_kernels(const WideComplex k, const Wide &r, const Wide &n)
  {
    return wide_kernels(k, r, n, dot(r, n));
  }

  /// Calls add(x, weight) for the nodes of `n_panels` Gauss rules of 20 points from a to b.
  template <typename Add>
  void composite_gauss(const Real a, const Real b, const int n_panels, const Add &add)
  {
    using Rule = boost::math::quadrature::gauss<Real, 20>;
    const Real half = (b - a) / (2 * n_panels);
    for (int panel = 0; panel < n_panels; ++panel)
      for (std::size_t q = 0; q < Rule::abscissa().size(); ++q)
        for (const int side : {-1, 1})
          add(a + half * (2 * panel + 1 + side * Rule::abscissa()[q]), half * Rule::weights()[q]);
  }

  /// The same for an integrand that varies on the scale sqrt(x^2 + width^2) and with wavenumber k.
  template <typename Add>
  void graded_gauss(const Real a, const Real b, const Real width, const Real k, const Add &add)
  {
    const Real from = std::asinh(a / width);
    const Real to = std::asinh(b / width);
    const int n = 1 + static_cast<int>((to - from) / 2);
    for (int panel = 0; panel < n; ++panel)
    {
      const Real start = from + (to - from) * panel / n;
      const Real end = from + (to - from) * (panel + 1) / n;
      const int n_waves = 1 + static_cast<int>(k * width * (std::sinh(end) - std::sinh(start)) / 6);
      composite_gauss(start, end, n_waves, [&](const Real u, const Real w) {
        const Real x = std::sinh(u);
        add(width * x, w * width * std::sqrt(1 + x * x));
      });
    }
  }
} // namespace testing
