#include "acoustics/geometry/creases.h"

namespace nearbem::internal
{
  std::vector<Crease> creases_of(const Boundary &boundary)
  {
    const Surface &surface = *boundary.surface;
    std::vector<Crease> creases;
    for (const CellEdge &edge : surface.edges_of(boundary.cells))
    {
      const bool is_paired = edge.other != CellEdge::none;
      const auto face_of = [&](const unsigned int cell) {
        return boundary.faces.faces_of_cells[cell][0];
      };
      if (is_paired && !edge.is_junction && face_of(edge.cell) == face_of(edge.other))
        continue;
      const Vec3 &from = surface.vertices[edge.from];
      const Vec3 &to = surface.vertices[edge.to];
      const auto normal_of = [&](const unsigned int cell) {
        const Face &face = boundary.face(face_of(cell));
        return face.normal(face.flat ? Vec2() : face.nearest(0.5 * (from + to)));
      };
      const MeshCell &cell = boundary.cells[edge.cell];
      const Vec3 normal = normal_of(edge.cell);
      Vec3 beyond = is_paired ? normal_of(edge.other) : normal;
      bool changes = edge.is_junction ||
                     (is_paired ? !(cell.condition() == boundary.cells[edge.other].condition())
                                : !surface.plane_of(edge));
      if (surface.is_rim(edge, cell) && (cell.role == Role::flush || cell.room == Room::inner))
      {
        beyond = surface.baffle->normal();
        changes = changes || cell.condition().kind != BoundaryCondition::rigid;
      }
      else if (const std::optional<std::size_t> p =
                   is_paired ? std::nullopt : surface.plane_of(edge))
        for (const SymmetryPlane &plane : boundary.planes)
          if (plane.axis == surface.problem.planes[*p].axis)
          {
            beyond.*axes[plane.axis] *= -1;
            // A sheet that merely lies across a mouth ends in the fluid.
            changes = changes ||
                      (plane.soft && boundary.drives(cell.condition()) && boundary.parity == 0) ||
                      (surface.is_baffle(*p) && cell.room == Room::inner);
          }
      const double turn =
          std::atan2(dot(cross(normal, beyond), to - from) / norm(to - from), dot(normal, beyond));
      if (changes || std::abs(turn) > 1e-4)
        creases.push_back({edge, cell.is_sheet() ? std::abs(turn) : turn, changes});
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
        if (cell != CellEdge::none)
        {
          const FlatCell flat(surface.corners(boundary.cells[cell]));
          const bool is_flat =
              boundary.face(boundary.faces.faces_of_cells[cell][0]).map.degree == 1;
          width = std::min(
              width, is_flat ? (boundary.cells[cell].size == 3 ? 2 : 1) * flat.area / length : 0);
        }
      if (std::abs(crease.turn) < sharpest && !surface.is_rim(crease, boundary.cells[crease.cell]))
        volume += length * std::abs(crease.turn) * width * width / 12;
    }
    return volume;
  }
} // namespace nearbem::internal
