#pragma once

namespace nearbem
{
  /// An infinite plane on which one coordinate is constant: the ground, or a plane of symmetry.
  struct SymmetryPlane
  {
    /// 0, 1 or 2, for x, y or z.
    unsigned int axis = 2;

    /// That coordinate, in metres.
    double position = 0;

    /// Whether the pressure vanishes on it. Otherwise it is rigid.
    bool soft = false;
  };
} // namespace nearbem
