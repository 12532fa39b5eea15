#include "acoustics/adaptive/sharp_sides.h"

#include "acoustics/geometry/creases.h"

namespace nearbem::internal
{
  SharpSides::SharpSides(const Boundary &boundary)
    : faces(boundary.faces.size())
  {
    // At a ridge that turns by the angle t, the field goes as the distance to the power pi / (pi +
    // t).
    constexpr double strong_turn = 0.45;
    const std::vector<Vec3> &vertices = boundary.surface->vertices;
    std::vector<bool> is_on_strong_edge(vertices.size());
    const auto for_each_face = [&](const unsigned int cell, const auto &action) {
      for (unsigned int f = boundary.faces.faces_of_cells[cell][0];
           f <= boundary.faces.faces_of_cells[cell][1]; ++f)
        action(boundary.face(f), faces[f]);
    };

    for (const Crease &crease : creases_of(boundary))
    {
      const bool strong = crease.changes_condition || crease.turn > strong_turn;
      if (strong)
        is_on_strong_edge[crease.from] = is_on_strong_edge[crease.to] = true;
      const auto mark = [&](const Face &face, Marks &marks) {
        // The side that holds both ends. The tip of a triangle is on both sides that meet there.
        const Vec2 from = face.nearest(vertices[crease.from]);
        const Vec2 to = face.nearest(vertices[crease.to]);
        const auto is_on = [&](const Vec2 &at, const unsigned int direction, const double side) {
          return side * (direction == 0 ? at.x : at.y) > 0.999 ||
                 (direction == 0 && face.collapsed && at.y > 0.999);
        };
        for (unsigned int d = 0; d < 2; ++d)
          for (unsigned int end = 0; end < 2; ++end)
            if (is_on(from, d, 2. * end - 1) && is_on(to, d, 2. * end - 1) &&
                norm(face.point(from) - face.point(to)) >
                    0.01 * norm(vertices[crease.from] - vertices[crease.to]))
              marks.sides[d][end] =
                  std::max(marks.sides[d][end], strong ? Sharpness::strong : Sharpness::weak);
      };
      for (const unsigned int cell : {crease.cell, crease.other})
        if (cell != CellEdge::on_a_plane)
          for_each_face(cell, mark);
    }

    for (unsigned int cell = 0; cell < boundary.cells.size(); ++cell)
      for (unsigned int v = 0; v < boundary.cells[cell].size; ++v)
        if (const unsigned int vertex = boundary.cells[cell].vertices[v]; is_on_strong_edge[vertex])
          for_each_face(cell, [&](const Face &face, Marks &marks) {
            for (unsigned int i = 0; i < 2; ++i)
              for (unsigned int j = 0; j < 2; ++j)
                if (norm(face.point({2. * i - 1, 2. * j - 1}) - vertices[vertex]) <
                    1e3 * boundary.contact_distance)
                  marks.corners[i][j] = true;
          });
  }

  Sharpness
  SharpSides::of(const TilingCell &cell, const unsigned int direction, const unsigned int end) const
  {
    const auto reaches = [&](const unsigned int d, const unsigned int e) {
      return e == 0 ? cell.range.low[d] == -1 : cell.range.high[d] == 1;
    };
    if (!reaches(direction, end))
      return Sharpness::smooth;
    const Marks &marks = faces[cell.face];
    Sharpness sharpness = marks.sides[direction][end];
    for (unsigned int other = 0; other < 2; ++other)
    {
      // Where the edge runs on along the other side, the field is smooth in this direction. And u
      // is an angle at the tip of a triangle.
      const bool is_tip = cell.shape->face.collapsed && (direction == 0 ? other : end) == 1;
      if (!reaches(1 - direction, other) ||
          !(direction == 0 ? marks.corners[end][other] : marks.corners[other][end]))
        continue;
      if (is_tip && direction == 1)
        return Sharpness::strong;
      if (!is_tip)
        sharpness = std::max(sharpness, Sharpness::weak);
    }
    return sharpness;
  }
} // namespace nearbem::internal
