#include "assembly/kernels/cones.h"

namespace nearbem::internal
{
  namespace
  {
    /// A cell as the unit triangle or square, with a chosen corner at the origin.
    struct UnitCell
    {
      /// The first axis runs to the next corner, or with `backwards` to the one before.
      UnitCell(const SurfaceCell &cell, const unsigned int corner, const bool backwards)
        : cell(&cell)
        , slant(cell.corners.size == 3 ? 1 : 0)
      {
        const Region whole = Region::whole(cell.corners.size);
        origin = whole.corners[corner];
        axes = {{whole.after(corner) - origin, whole.after(corner + whole.size - 2) - origin}};
        if (backwards)
          std::swap(axes[0], axes[1]);
      }

      Vec2 parameters(const Vec2 &p) const { return origin + p.x * axes[0] + p.y * axes[1]; }

      /// The whole cell as the image of the square, whose Jacobian is width(t).
      Vec2 spread(const double s, const double t) const { return {s * width(t), t}; }
      double width(const double t) const { return 1 - slant * t; }

      /// The edges that do not end at the origin.
      std::vector<std::array<Vec2, 2>> far_edges() const
      {
        if (slant > 0)
          return {{{{1, 0}, {0, 1}}}};
        return {{{{1, 0}, {1, 1}}}, {{{0, 1}, {1, 1}}}};
      }

      const SurfaceCell *cell;
      /// 1 for a triangle, and 0 for a square.
      double slant;
      Vec2 origin;
      std::array<Vec2, 2> axes;
    };

    double distance(const UnitCell &a, const UnitCell &b, const Vec2 &p)
    {
      return norm(a.cell->corners.points[0] - b.cell->corners.points[0] +
                  a.cell->map->frame(a.parameters(p)).position -
                  b.cell->map->frame(b.parameters(p)).position);
    }

    /// `vertex(xi, r, s, t)` is in the unit cells. With `exchanged`, a is the cell of y.
    template <typename Function>
    Cone make_cone(const UnitCell &a,
                   const UnitCell &b,
                   const bool exchanged,
                   const unsigned int power,
                   const Function &vertex)
    {
      Cone cone{{}, power};
      for (unsigned int v = 0; v < cone.vertices.size(); ++v)
      {
        const Cone::Vertex unit = vertex(v % 2, v / 2 % 2, v / 4 % 2, v / 8 % 2);
        // The parameters have four times the area of the unit cells.
        cone.vertices[v] = {a.parameters(unit.x), b.parameters(unit.y), 4 * unit.factors};
        if (exchanged)
          std::swap(cone.vertices[v].x, cone.vertices[v].y);
      }
      return cone;
    }

    /// The half of the pairs in which x is the nearer to its cell's far edges.
    void add_at_corner(const UnitCell &a,
                       const UnitCell &b,
                       const bool exchanged,
                       std::vector<Cone> &cones)
    {
      for (const std::array<Vec2, 2> &edge : a.far_edges())
        cones.push_back(make_cone(
            a, b, exchanged, 3,
            [&](const double xi, const double r, const double s, const double t) {
              return Cone::Vertex{
                  xi * (edge[0] + r * (edge[1] - edge[0])), xi * b.spread(t, s), {1, b.width(s)}};
            }));
    }

    /// The half in which x is ahead of y along the edge. With z = (that lead, x_2, y_2), the room
    /// for y_1 is linear on each cone of z.
    void add_at_edge(const UnitCell &a,
                     const UnitCell &b,
                     const bool exchanged,
                     std::vector<Cone> &cones)
    {
      // A corner and two sides of each base, and whether it is the triangle between them.
      struct Base
      {
        Vec3 corner, first, second;
        double slant;
      };
      std::vector<Base> bases{{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}, a.slant},
                              {{1, 0, 0}, {-a.slant, 1, 0}, {0, 0, 1}, 0}};
      if (a.slant == 0 && b.slant == 0)
        bases.push_back({{0, 1, 0}, {1, 0, 0}, {0, 0, 1}, 0});
      else if (a.slant == 0)
        bases.insert(bases.end(), {{{1, 1, 0}, {-1, 0, 0}, {0, 0, 1}, 1},
                                   {{0, 1, 1}, {1, 0, 0}, {0, 0, -1}, 1}});

      for (const Base &base : bases)
        cones.push_back(make_cone(
            a, b, exchanged, 2,
            [&](const double xi, const double r, const double s, const double t) {
              const double width = 1 - base.slant * s;
              const Vec3 z = xi * (base.corner + (r * width) * base.first + s * base.second);
              const double room = 1 - std::max(z.x + a.slant * z.y, b.slant * z.z);
              return Cone::Vertex{{t * room + z.x, z.y}, {t * room, z.z}, {room, width}};
            }));
    }

    /// For each z = x - y, the places for x fill a smaller rectangle or triangle.
    void add_on_cell(const UnitCell &a, const UnitCell &b, std::vector<Cone> &cones)
    {
      const std::vector<Vec2> half_outline =
          a.slant > 0 ? std::vector<Vec2>{{1, 0}, {0, 1}, {-1, 1}, {-1, 0}}
                      : std::vector<Vec2>{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}};
      for (const double sign : {1, -1})
        for (std::size_t e = 0; e + 1 < half_outline.size(); ++e)
          cones.push_back(make_cone(
              a, b, false, 1, [&](const double xi, const double r, const double s, const double t) {
                const Vec2 z =
                    (sign * xi) * (half_outline[e] + r * (half_outline[e + 1] - half_outline[e]));
                const Vec2 room =
                    a.slant > 0 ? Vec2{1 - xi, 1 - xi} : Vec2{1 - std::abs(z.x), 1 - std::abs(z.y)};
                const Vec2 place = a.spread(t, s);
                const Vec2 x{std::max(z.x, 0.) + room.x * place.x,
                             std::max(z.y, 0.) + room.y * place.y};
                return Cone::Vertex{x, x - z, {room.x, room.y * a.width(s)}};
              }));
    }

    const Vec3 &corner_at(const SurfaceCell &cell, const unsigned int corner)
    {
      const unsigned int n = cell.corners.size;
      return cell.corners.points[(cell.reversed ? n - corner % n : corner) % n];
    }
  } // namespace

  std::array<Cone, 2> Cone::halves(const unsigned int direction) const
  {
    std::array<Cone, 2> parts{{*this, *this}};
    const unsigned int bit = 1U << direction;
    for (unsigned int v = 0; v < vertices.size(); ++v)
      if ((v & bit) == 0)
        parts[0].vertices[v + bit] = parts[1].vertices[v] =
            between(vertices[v], vertices[v + bit], 0.5);
    for (Cone &part : parts)
      for (Vertex &vertex : part.vertices)
        vertex.factors.x /= 2;
    return parts;
  }

  void find_cones(const SurfaceCell &x, const SurfaceCell &y, double gap, std::vector<Cone> &cones)
  {
    cones.clear();
    const double rounding = x.contact_distance + y.contact_distance;
    gap = std::max(gap, rounding);
    const auto meet = [&](const unsigned int i, const unsigned int j) {
      return norm(corner_at(x, i) - corner_at(y, j)) <= gap;
    };
    const unsigned int m = x.corners.size;
    const unsigned int n = y.corners.size;
    std::vector<std::array<unsigned int, 2>> shared;
    for (unsigned int i = 0; i < m; ++i)
      for (unsigned int j = 0; j < n; ++j)
        if (meet(i, j))
          shared.push_back({{i, j}});

    if (shared.empty())
    {
      const UnitCell a(x, 0, false);
      const UnitCell b(y, 0, false);
      return cones.push_back(make_cone(
          a, b, false, 0, [&](const double q, const double r, const double s, const double t) {
            return Cone::Vertex{a.spread(s, q), b.spread(t, r), {a.width(q), b.width(r)}};
          }));
    }
    if (shared.size() == 1)
    {
      const UnitCell a(x, shared[0][0], false);
      const UnitCell b(y, shared[0][1], false);
      add_at_corner(a, b, false, cones);
      return add_at_corner(b, a, true, cones);
    }
    for (const auto &[i, j] : shared)
    {
      const bool backwards = meet(i + 1, j + n - 1);
      if (!backwards && !meet(i + 1, j + 1))
        continue;
      // The corners alone do not say that curved cells meet between them.
      const UnitCell a(x, i, false);
      const UnitCell b(y, j, backwards);
      if (shared.size() == 2 &&
          std::max(distance(a, b, {0.31, 0}), distance(a, b, {0.83, 0})) <= gap)
      {
        add_at_edge(a, b, false, cones);
        add_at_edge(b, a, true, cones);
      }
      // Across any gap between two faces the double layer jumps, so here none is allowed.
      else if (shared.size() == m && m == n &&
               std::max(distance(a, b, {0.31, 0.17}), distance(a, b, {0.13, 0.71})) <= rounding)
        add_on_cell(a, b, cones);
      return;
    }
  }
} // namespace nearbem::internal
