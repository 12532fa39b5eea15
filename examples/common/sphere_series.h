// The exact fields of a sphere round the origin, as series of spherical waves.
#pragma once

#include <array>
#include <complex>
#include <vector>

namespace examples
{
  class SphereSeries
  {
  public:
    using Complex = std::complex<double>;
    using Point = std::array<double, 3>;

    /// A unit plane wave along `axis`, or a unit monopole at `axis`.
    struct Source
    {
      Point axis;
      bool is_monopole = false;
    };

    /// On the sphere, flux_weight dp/dr = pressure_weight p.
    static SphereSeries with_wall(Complex k,
                                  double radius,
                                  const Source &source,
                                  Complex flux_weight,
                                  Complex pressure_weight);

    /// The sphere is a fluid of the same density with the wavenumber `inner_k`.
    static SphereSeries penetrable(Complex k, double radius, const Source &source, Complex inner_k);

    /// The total pressure and dp/dr on the sphere, in the direction of a point.
    std::array<Complex, 2> on_surface(const Point &direction) const;

    /// The scattered pressure outside.
    Complex scattered(const Point &x) const;

    /// The pressure inside a penetrable sphere.
    Complex inside(const Point &x) const;

    /// For a plane wave.
    Complex far_field(const Point &direction) const;
    double cross_section() const;

  private:
    using Wide = std::complex<long double>;

    SphereSeries(Complex k, double radius, const Source &source);

    /// Sets the terms of order n for a wall on which a dp/dr = b p.
    void set_term(std::size_t n, const Wide &a, const Wide &b);

    /// The sum of the terms times the Legendre polynomials of the angle from the axis.
    Complex sum(const std::vector<Wide> &terms, const Point &direction) const;

    Wide k;
    Wide inner_k;
    long double radius;
    Point axis;
    /// The incident field is the sum of incident[n] j_n(kr) P_n, and the scattered one that of
    /// outgoing[n] h_n(kr) P_n.
    std::vector<Wide> incident, outgoing, surface_pressure, surface_flux;
    /// At the surface.
    std::vector<Wide> j, h;
  };
} // namespace examples
