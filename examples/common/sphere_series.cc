#include "common/sphere_series.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace examples
{
  namespace
  {
    // Extended precision is for its range: h_n overflows a double at high orders. The standard
    // library's Bessel functions take no complex argument.
    using Wide = std::complex<long double>;
    constexpr Wide i_wide(0, 1);

    long double odd(const std::size_t n) { return 2 * static_cast<long double>(n) + 1; }

    std::vector<Wide> hankel(const Wide &z, const std::size_t size)
    {
      std::vector<Wide> h{std::exp(i_wide * z) / (i_wide * z)};
      h.push_back(h[0] * (1.L / z - i_wide));
      for (std::size_t n = 1; h.size() < size; ++n)
        h.push_back(odd(n) / z * h[n] - h[n - 1]);
      return h;
    }

    /// The ratios j_(n+1) / j_n are stable downwards, and the Wronskian with h_n then gives j_n.
    std::vector<Wide> bessel(const Wide &z, const std::size_t size)
    {
      const std::vector<Wide> h = hankel(z, size + 1);
      std::vector<Wide> j(size);
      Wide ratio = 0;
      for (std::size_t n = size + 40 + static_cast<std::size_t>(std::abs(z)); n-- > 0;)
      {
        ratio = 1.L / (odd(n + 1) / z - ratio);
        if (n < size)
          j[n] = i_wide / (z * z * (ratio * h[n] - h[n + 1]));
      }
      return j;
    }

    Wide derivative(const std::vector<Wide> &f, const std::size_t n, const Wide &z)
    {
      return static_cast<long double>(n) / z * f[n] - f[n + 1];
    }

    double length(const SphereSeries::Point &p) { return std::hypot(p[0], p[1], p[2]); }
  } // namespace

  SphereSeries::SphereSeries(const Complex wavenumber,
                             const double sphere_radius,
                             const Source &source)
    : k(wavenumber)
    , radius(sphere_radius)
    , axis(source.axis)
  {
    const double phase = std::abs(wavenumber) * sphere_radius;
    const double for_monopole =
        source.is_monopole ? std::min(300., 25 / std::log(length(axis) / sphere_radius)) : 0;
    const auto size = static_cast<std::size_t>(phase + 8 * std::cbrt(phase) + 12 + for_monopole);
    j = bessel(k * radius, size + 1);
    h = hankel(k * radius, size + 1);
    const std::vector<Wide> at_source = hankel(k * static_cast<long double>(length(axis)), size);
    Wide power = 1;
    for (std::size_t n = 0; n < size; ++n, power *= i_wide)
      incident.push_back(odd(n) * (source.is_monopole
                                       ? i_wide * k * at_source[n] / (4 * std::acos(-1.L))
                                       : power));
    outgoing = surface_pressure = surface_flux = incident;
  }

  void SphereSeries::set_term(const std::size_t n, const Wide &a, const Wide &b)
  {
    const Wide z = k * radius;
    const Wide scale = incident[n] / (a * k * derivative(h, n, z) - b * h[n]);
    outgoing[n] = scale * (b * j[n] - a * k * derivative(j, n, z));
    surface_pressure[n] = scale * a * k * i_wide / (z * z);
    surface_flux[n] = scale * b * k * i_wide / (z * z);
  }

  SphereSeries SphereSeries::with_wall(const Complex k,
                                       const double radius,
                                       const Source &source,
                                       const Complex flux_weight,
                                       const Complex pressure_weight)
  {
    SphereSeries series(k, radius, source);
    for (std::size_t n = 0; n < series.incident.size(); ++n)
      series.set_term(n, flux_weight, pressure_weight);
    return series;
  }

  SphereSeries SphereSeries::penetrable(const Complex k,
                                        const double radius,
                                        const Source &source,
                                        const Complex inner_k)
  {
    SphereSeries series(k, radius, source);
    series.inner_k = inner_k;
    const Wide z = series.inner_k * series.radius;
    const std::vector<Wide> inner = bessel(z, series.incident.size() + 1);
    for (std::size_t n = 0; n < series.incident.size(); ++n)
      series.set_term(n, inner[n], series.inner_k * derivative(inner, n, z));
    return series;
  }

  SphereSeries::Complex SphereSeries::sum(const std::vector<Wide> &terms,
                                          const Point &direction) const
  {
    const double cosine =
        (axis[0] * direction[0] + axis[1] * direction[1] + axis[2] * direction[2]) /
        std::max(length(axis) * length(direction), 1e-300);
    Complex total = 0;
    double before = 0;
    double legendre = 1;
    for (std::size_t order = 0; order < terms.size(); ++order)
    {
      total += legendre * Complex(terms[order]);
      const auto n = static_cast<double>(order);
      before = std::exchange(legendre, ((2 * n + 1) * cosine * legendre - n * before) / (n + 1));
    }
    return total;
  }

  std::array<SphereSeries::Complex, 2> SphereSeries::on_surface(const Point &direction) const
  {
    return {{sum(surface_pressure, direction), sum(surface_flux, direction)}};
  }

  SphereSeries::Complex SphereSeries::scattered(const Point &x) const
  {
    std::vector<Wide> terms = hankel(k * static_cast<long double>(length(x)), outgoing.size());
    for (std::size_t n = 0; n < terms.size(); ++n)
      terms[n] *= outgoing[n];
    return sum(terms, x);
  }

  SphereSeries::Complex SphereSeries::inside(const Point &x) const
  {
    std::vector<Wide> terms =
        bessel(inner_k * std::max<long double>(length(x), 1e-20L * radius), outgoing.size());
    const std::vector<Wide> at_surface = bessel(inner_k * radius, outgoing.size());
    for (std::size_t n = 0; n < terms.size(); ++n)
      terms[n] *= surface_pressure[n] / at_surface[n];
    return sum(terms, x);
  }

  SphereSeries::Complex SphereSeries::far_field(const Point &direction) const
  {
    std::vector<Wide> terms = outgoing;
    Wide factor = 1.L / k;
    for (Wide &term : terms)
      term *= factor *= -i_wide;
    return sum(terms, direction);
  }

  double SphereSeries::cross_section() const
  {
    long double total = 0;
    for (std::size_t n = 0; n < outgoing.size(); ++n)
      total += std::norm(outgoing[n] / k) / odd(n);
    return 4 * M_PI * static_cast<double>(total);
  }
} // namespace examples
