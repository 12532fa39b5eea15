#pragma once

namespace nearbem
{
  /// An infinite rigid wall round the rim of a surface. The surface may lie in the wall, stand out
  /// of it, go into it, or do all three.
  struct Baffle
  {
    /// 0, 1 or 2, for x, y or z.
    unsigned int axis = 2;

    /// That coordinate, in metres.
    double position = 0;

    /// Whether the listener has the smaller coordinates.
    bool below = false;
  };
} // namespace nearbem
