// Coordinates in a baffle, and outlines drawn on it.
#pragma once

#include <nearbem/baffle.h>

#include "base/vec.h"

#include <array>
#include <vector>

namespace nearbem::internal
{
  using Segment = std::array<Vec2, 2>;

  /// Whether each has its ends on the two sides of the other.
  inline bool segments_cross(const Segment &a, const Segment &b)
  {
    const auto parts = [](const Segment &line, const Segment &ends) {
      const Vec2 along = line[1] - line[0];
      const double first = cross(along, ends[0] - line[0]);
      const double second = cross(along, ends[1] - line[0]);
      const double noise = 1e-12 * dot(along, along);
      return std::min(first, second) < -noise && std::max(first, second) > noise;
    };
    return parts(a, b) && parts(b, a);
  }

  /// The listener sees the two coordinates in their usual order, anticlockwise.
  class BafflePlane
  {
  public:
    explicit BafflePlane(const Baffle &baffle)
      : axis(baffle.axis)
      , position(baffle.position)
      , side(baffle.below ? -1 : 1)
      , in_plane{{(axis + (baffle.below ? 2 : 1)) % 3, (axis + (baffle.below ? 1 : 2)) % 3}}
    {}

    /// Towards the listener.
    double height(const Vec3 &p) const { return side * (p.*axes[axis] - position); }

    Vec3 normal() const
    {
      Vec3 n;
      n.*axes[axis] = side;
      return n;
    }

    Vec2 flat(const Vec3 &p) const { return {p.*axes[in_plane[0]], p.*axes[in_plane[1]]}; }

    Vec3 point(const Vec2 &p, const double height = 0) const
    {
      Vec3 result;
      result.*axes[axis] = position + side * height;
      result.*axes[in_plane[0]] = p.x;
      result.*axes[in_plane[1]] = p.y;
      return result;
    }

    /// How often an outline runs anticlockwise round a point. It may be open where it ends on other
    /// planes, if the signs of `away` lead from all of those.
    int winding(const std::vector<Segment> &outline, const Vec3 &point, const Vec3 &away) const
    {
      const Vec2 ray{std::copysign(0.8191725, flat(away).x),
                     std::copysign(0.5497005, flat(away).y)};
      int turns = 0;
      for (const Segment &segment : outline)
      {
        const Vec2 from = segment[0] - flat(point);
        const Vec2 to = segment[1] - flat(point);
        if ((cross(ray, from) <= 0) != (cross(ray, to) <= 0) &&
            (cross(from, to) > 0) == (cross(ray, to) > 0))
          turns += cross(from, to) > 0 ? 1 : -1;
      }
      return turns;
    }

    unsigned int axis;
    double position;
    double side;
    std::array<unsigned int, 2> in_plane;
  };
} // namespace nearbem::internal
