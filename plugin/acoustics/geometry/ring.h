// The part of the baffle that is under the cap.
#pragma once

#include "acoustics/geometry/surface.h"

namespace nearbem::internal
{
  /// A part of a rim, which runs with the mouth on its left as the listener sees it.
  struct RimPiece
  {
    /// Vertices of the surface.
    unsigned int from, to;
    /// Null if it is straight. Otherwise it is a line of this face's parameters.
    const Face *face = nullptr;
    std::array<Vec2, 2> ends{};
  };

  /// First a quadrilateral along each smooth stretch of the rims, so that strips can be graded
  /// towards those, and then triangles out to the foot of the cap.
  std::vector<Face> ring_faces(const Surface &surface, std::vector<RimPiece> rims);
} // namespace nearbem::internal
