#include "acoustics/geometry/creases.h"

namespace nearbem::internal
{
  std::vector<Crease> creases_of(const Boundary &boundary)
  {
    const Surface &surface = *boundary.surface;
    std::vector<Crease> creases;
    for (const CellEdge &edge : surface.edges_of(boundary.cells))
    {
      const bool is_paired = edge.other != CellEdge::on_a_plane;
      const auto face_of = [&](const unsigned int cell) {
        return boundary.faces.faces_of_cells[cell][0];
      };
      if (is_paired && face_of(edge.cell) == face_of(edge.other))
        continue;
      const Vec3 &from = surface.vertices[edge.from];
      const Vec3 &to = surface.vertices[edge.to];
      const auto normal_of = [&](const unsigned int cell) {
        const Face &face = boundary.face(face_of(cell));
        return face.normal(face.flat ? Vec2() : face.nearest(0.5 * (from + to)));
      };
      const BoundaryCondition &condition = boundary.cells[edge.cell].condition;
      const Vec3 normal = normal_of(edge.cell);
      Vec3 beyond = is_paired ? normal_of(edge.other) : normal;
      bool changes = is_paired && !(condition == boundary.cells[edge.other].condition);
      for (const SymmetryPlane &plane : boundary.planes)
        if (!is_paired && surface.on_plane(from, plane) && surface.on_plane(to, plane))
        {
          beyond.*axes[plane.axis] *= -1;
          changes = plane.soft && boundary.datum(condition, 1) != 0.;
        }
      const double turn =
          std::atan2(dot(cross(normal, beyond), to - from) / norm(to - from), dot(normal, beyond));
      if (changes || std::abs(turn) > 1e-4)
        creases.push_back({edge, turn, changes});
    }
    return creases;
  }

  double faceted_volume(const Boundary &boundary)
  {
    // An octagon is still a circle's, and a hexagon is meant. Over a width w, a wall that turns by
    // an angle t is on average w t / 12 from its chord.
    constexpr double sharpest = 0.8;
    const Surface &surface = *boundary.surface;
    double volume = 0;
    for (const Crease &crease : creases_of(boundary))
    {
      const double length = norm(surface.vertices[crease.to] - surface.vertices[crease.from]);
      double width = HUGE_VAL;
      for (const unsigned int cell : {crease.cell, crease.other})
        if (cell != CellEdge::on_a_plane)
        {
          const FlatCell flat(surface.corners(boundary.cells[cell]));
          const bool is_flat =
              boundary.face(boundary.faces.faces_of_cells[cell][0]).map.degree == 1;
          width = std::min(
              width, is_flat ? (boundary.cells[cell].size == 3 ? 2 : 1) * flat.area / length : 0);
        }
      if (std::abs(crease.turn) < sharpest)
        volume += length * std::abs(crease.turn) * width * width / 12;
    }
    return volume;
  }
} // namespace nearbem::internal
