// Exact fields round bodies of revolution about the z axis. Each function throws
// std::runtime_error if it cannot meet the wall's condition to 1e-9.
#pragma once

#include "exact_field.h"

namespace testing
{
  /// A spheroid round the origin in a unit plane wave along +z.
  ExactField
  spheroid(Complex k, double equatorial_radius, double polar_radius, const ExactWall &wall);

  /// Unit spheres round z = +-(1 + gap / 2) in a unit plane wave along +z.
  ExactField two_spheres(Complex k, double gap, const ExactWall &wall);

  /// The unit sphere with a unit monopole at (0, 0, 1 + height).
  ExactField monopole_near_sphere(Complex k, double height, const ExactWall &wall);
} // namespace testing
