// The scattered fields continue into the bodies up to a stretch of the axis that is known from
// geometry alone. Monopoles that cover this stretch converge exponentially.
#include "exterior.h"

#include "axial_fit.h"

#include <algorithm>
#include <stdexcept>

namespace testing
{
  namespace
  {
    /// Sources on the ellipse (c + a) w / 2 + (c - a) / (2w), |w| = shrink, in the plane of complex
    /// z. It is confocal with a spheroid of the radii a and c. By Cauchy's formula such a loop
    /// forms high multipoles without the heavy cancellation that a line would need.
    std::vector<WideComplex>
    source_loop(const Real centre, const Real a, const Real c, const Real shrink, const int n)
    {
      std::vector<WideComplex> sources;
      for (int j = 0; j < n; ++j)
      {
        // The quarter step keeps the two sides apart when the loop closes onto the focal line.
        const WideComplex w = std::polar(shrink, 2 * wide_pi * (j + 0.25L) / n);
        sources.push_back(centre + (c + a) / 2 * w + (c - a) / 2 / w);
      }
      return sources;
    }

    /// A unit sphere with images from its centre to `image_radius` on the side `side` = +-1.
    AxialBody
    sphere_with_images(const Complex k, const Real centre, const Real side, const Real image_radius)
    {
      AxialBody body;
      const Real loop_radius = 0.4L;
      body.sources = source_loop(centre, 1, 1, loop_radius, static_cast<int>(32 + 3 * std::abs(k)));

      // The images outside the loop get Chebyshev's points in atanh(z), since in that variable
      // every point of the axis is equally far from the sphere.
      const Real from = std::atanh(loop_radius / 2);
      const Real to = std::atanh(std::max(loop_radius, image_radius));
      const int n = static_cast<int>(8 + 22 * (to - from));
      for (int j = 0; j <= n; ++j)
      {
        const Real u = (to + from + std::cos(wide_pi * j / n) * (to - from)) / 2;
        body.sources.emplace_back(centre + side * std::tanh(u));
      }

      const Real width = 1 - std::tanh(to);
      body.outline = [=](const Real t) {
        const Real angle = width * std::sinh(t * std::asinh(wide_pi / width));
        const Wide normal(std::sin(angle), 0, side * std::cos(angle));
        return OutlinePoint{Wide(0, 0, centre) + normal, normal, std::hypot(width, angle)};
      };
      return body;
    }
  } // namespace

  ExactField spheroid(const Complex k,
                      const double equatorial_radius,
                      const double polar_radius,
                      const ExactWall &wall)
  {
    if (!(equatorial_radius > 0 && polar_radius > 0))
      throw std::invalid_argument("The radii of a spheroid must be positive");
    const Real a = equatorial_radius;
    const Real c = polar_radius;
    const Real larger = std::max(a, c);

    // The loop must hold the foci, which are at imaginary z if the body is oblate.
    const Real shrink = std::max(std::sqrt(std::abs(c - a) / (c + a)), 0.6L);
    AxialBody body;
    body.sources = source_loop(0, a, c, shrink, static_cast<int>(100 + 2 * std::abs(k) * larger));
    body.outline = [=](const Real t) {
      const Real sine = std::sin(wide_pi * t);
      const Real cosine = std::cos(wide_pi * t);
      return OutlinePoint{{a * sine, 0, c * cosine}, unit({c * sine, 0, a * cosine}), larger};
    };
    return fit_axial_sources(k, {body}, wall);
  }

  ExactField two_spheres(const Complex k, const double gap, const ExactWall &wall)
  {
    if (!(gap > 0))
      throw std::invalid_argument("The gap between the spheres must be positive");
    // Images of images gather at the two points that are each other's inverse in both spheres.
    const Real centre = 1 + Real(gap) / 2;
    const Real limit = std::exp(-std::acosh(centre));
    return fit_axial_sources(
        k, {sphere_with_images(k, centre, -1, limit), sphere_with_images(k, -centre, 1, limit)},
        wall);
  }

  ExactField monopole_near_sphere(const Complex k, const double height, const ExactWall &wall)
  {
    const double z = 1 + height;
    if (!(z > 1))
      throw std::invalid_argument("The monopole must be outside the sphere");
    // For a close monopole the last source is Kelvin's image, which takes up the peak at the foot.
    return fit_axial_sources(k, {sphere_with_images(k, 0, 1, 1 / Real(z))}, wall, z);
  }
} // namespace testing
