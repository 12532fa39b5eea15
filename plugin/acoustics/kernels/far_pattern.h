// The far field of a cluster as a function of the direction.
#pragma once

#include "algebra/kernels/panel.h"
#include "integrator/wave.h"

namespace nearbem::internal
{
  /// Beyond this degree the harmonics of a wave across `phase` radians are below the tolerance.
  double highest_degree(double phase, double tolerance);

  /// Directions in the form that patterns take. Those that follow each other at one height form a
  /// ring, and are much cheaper than as many scattered ones.
  struct Rings
  {
    explicit Rings(const std::vector<Vec3> &directions);

    struct Ring
    {
      /// exp(i theta), for the angle from the z axis.
      Complex slant;
      /// Of its directions.
      std::size_t first;
      std::size_t size;
      std::size_t first_group;
    };

    std::vector<Ring> rings;
    /// exp(i phi). Each ring begins a group.
    GroupVector turns;
  };

  /// About a centre it has spherical harmonics of low degree only. Each is a trigonometric
  /// polynomial in both angles, so samples on an even grid give it everywhere.
  class FarPattern
  {
  public:
    /// Where to sample one whose degrees are below n.
    static std::vector<Vec3> grid(unsigned int n);

    FarPattern(const Vec3 &centre, unsigned int n, const std::vector<Complex> &samples);

    /// Adds its values about another centre.
    void add_to(const Wave &wave, const Vec3 &about, const Rings &directions, Complex *sums) const;

  private:
    Vec3 centre;
    unsigned int n;
    /// For the even and the odd orders m in phi. Column l has the factors of cos(l theta) for the
    /// former, and of sin(l theta) for the latter. Row r has the order 2 r - 2 (n / 2), or one
    /// more.
    std::array<GroupVector, 2> coefficients;
  };
} // namespace nearbem::internal
