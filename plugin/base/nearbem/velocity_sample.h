#pragma once

#include <deal.II/base/point.h>

#include <complex>

namespace nearbem
{
  /// The velocity of a wall at a node of its mesh, or at the centroid of a cell. In m/s, the
  /// velocity into the fluid is `normal` plus the normal component of `vector`.
  struct VelocitySample
  {
    dealii::Point<3> point;
    std::complex<double> normal{};
    dealii::Tensor<1, 3, std::complex<double>> vector{};
  };
} // namespace nearbem
