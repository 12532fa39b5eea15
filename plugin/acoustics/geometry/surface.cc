#include "acoustics/geometry/surface.h"

#include <nearbem/operator_blocks.h>

#include "adapters/cell_reader.h"
#include "adapters/checks.h"
#include "adapters/points.h"
#include "base/disjoint_sets.h"
#include "base/text.h"

#include <set>

namespace nearbem::internal
{
  namespace
  {
    void check_condition(const BoundaryCondition &condition)
    {
      AssertThrow(
          std::abs(condition.value) < 1e100,
          ExcNonFiniteInput(text("A boundary condition has the value ", condition.value, '.')));
      AssertThrow(condition.kind != BoundaryCondition::impedance ||
                      std::abs(condition.value) > 1e-100,
                  ExcBadInput("An impedance of zero is a soft wall. Ask for that instead."));
      AssertThrow((condition.kind != BoundaryCondition::impedance &&
                   condition.kind != BoundaryCondition::admittance) ||
                      condition.value.real() >= 0,
                  ExcBadInput(text(
                      "An impedance or admittance has the real part ", condition.value.real(),
                      ". A wall that absorbs has a positive one, and this one would amplify.")));
    }

    /// What a mapping makes of a cell. With `turned` the normal is opposite to deal.II's.
    Face mapped_face(const SurfaceCell &mapped, const bool turned)
    {
      const bool is_triangle = mapped.corners.size == 3;
      const SquarePolynomial &map = *mapped.map;
      const auto offset = [&](const Vec2 &at) {
        const Vec2 p = 2 * edge_coordinates(at, is_triangle) - Vec2{1, 1};
        return map.frame(mapped.reversed == turned ? p : Vec2{p.y, p.x}).position;
      };
      const unsigned int degree = is_triangle ? std::max(map.degree, map.total_degree) : map.degree;
      return {mapped.corners.points[0], offset, std::min(degree, SquarePolynomial::max_degree),
              is_triangle, mapped.contact_distance / 16};
    }

  } // namespace

  std::string name_of(const SymmetryPlane &plane)
  {
    return text("the plane ", "xyz"[plane.axis], " = ", plane.position);
  }

  Surface::Surface(const dealii::Triangulation<2, 3> &triangulation,
                   const Mappings *mapping,
                   std::shared_ptr<const CurvedGeometry> curved_geometry,
                   AcousticProblem acoustic_problem)
    : problem(std::move(acoustic_problem))
    , curved(std::move(curved_geometry))
  {
    for (const auto &[name, value] :
         {std::pair("sound speed", problem.sound_speed), std::pair("density", problem.density)})
      AssertThrow(value > 0 && std::isfinite(value),
                  ExcBadInput(text("The ", name, " is ", value, ". It must be above zero.")));
    check_condition(problem.default_condition);
    for (const auto &entry : problem.conditions)
      check_condition(entry.second);

    read(triangulation, mapping);
    if (curved)
      check_curved();
    check_planes();
    find_shells();
  }

  void Surface::read(const dealii::Triangulation<2, 3> &triangulation, const Mappings *mapping)
  {
    AssertThrow(triangulation.n_levels() > 0, ExcInvalidMesh("The triangulation is empty."));
    for (const dealii::Point<3> &vertex : triangulation.get_vertices())
      vertices.push_back(to_vec(vertex));
    std::optional<GeometryReader> reader;
    if (mapping != nullptr)
      reader.emplace(mapping->collection);
    std::set<dealii::types::material_id> ids;
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      AssertThrow(
          !cell->is_artificial(),
          ExcBadInput(
              "Every process needs the whole surface mesh, and this one has artificial cells."));
      const auto condition = problem.conditions.find(cell->material_id());
      MeshCell own{cell->n_vertices(),
                   {},
                   condition == problem.conditions.end() ? problem.default_condition
                                                         : condition->second,
                   cell->material_id(),
                   cell->active_cell_index()};
      for (unsigned int v = 0; v < own.size; ++v)
        own.vertices[v] = cell->vertex_index(own.size == 4 && v > 1 ? 5 - v : v);
      if (cell->direction_flag() == problem.interior)
        std::swap(own.vertices[1], own.vertices[own.size - 1]);
      if (reader)
      {
        // A mapping may move the vertices.
        const Corners points =
            mapped_faces.emplace_back(mapped_face(reader->read(cell), problem.interior)).corners();
        for (unsigned int v = 0; v < own.size; ++v)
          if (norm(points.points[v] - vertices[own.vertices[v]]) >
              1e-11 * largest_coordinate(points.points[v]))
            vertices[own.vertices[v]] = points.points[v];
      }
      cells.push_back(own);
      ids.insert(own.material_id);

      const Corners points = corners(own);
      check_corners(points);
      for (unsigned int v = 0; v < own.size; ++v)
      {
        const auto edge = [&](const unsigned int e) {
          return points.points[(e + 1) % own.size] - points.points[e % own.size];
        };
        AssertThrow(reader || own.size == 3 ||
                        dot(cross(edge(v), edge(v + 1)), FlatCell(points).normal) > 0,
                    ExcDegenerateCell(text("There is a corner of 180 degrees or more in ",
                                           describe(points), '.')));
        longest_edge = std::max(longest_edge, norm(edge(v)));
        contact_distance = std::max(contact_distance, 4 * relative_contact_distance *
                                                          largest_coordinate(points.points[v]));
      }
    }
    for (const auto &entry : problem.conditions)
      AssertThrow(ids.count(entry.first) == 1,
                  ExcBadInput(text("There is a condition for material id ", entry.first,
                                   ", which no cell has.")));
    if (std::all_of(mapped_faces.begin(), mapped_faces.end(),
                    [](const Face &face) { return face.map.degree == 1; }))
      mapped_faces.clear();
  }

  void Surface::check_curved() const
  {
    AssertThrow(curved->sphere_radius != 0 || curved->cell_of_triangle.size() == cells.size(),
                ExcBadInput(text("The curved surface is that of a mesh of ",
                                 curved->cell_of_triangle.size(),
                                 " cells, and the triangulation has ", cells.size(), '.')));
    for (const MeshCell &cell : cells)
    {
      const Vec3 &vertex = vertices[cell.vertices[0]];
      bool fits = std::abs(norm(vertex) - curved->sphere_radius) < 1e-12 * norm(vertex);
      if (curved->sphere_radius == 0)
      {
        const unsigned int index = curved->cell_of_triangle[cell.index];
        fits =
            index == CurvedGeometry::flat ||
            std::any_of(curved->cells[index].nodes.begin(), curved->cells[index].nodes.end(),
                        [&](const Vec3 &node) { return norm(node - vertex) <= contact_distance; });
      }
      AssertThrow(fits, ExcBadInput(text("The vertex ", describe(vertex),
                                         " is not on the curved surface.")));
    }
  }

  Corners Surface::corners(const MeshCell &cell) const
  {
    Corners result{cell.size, {}};
    for (unsigned int v = 0; v < cell.size; ++v)
      result.points[v] = vertices[cell.vertices[v]];
    return result;
  }

  bool Surface::on_plane(const Vec3 &point, const SymmetryPlane &plane) const
  {
    return std::abs(point.*axes[plane.axis] - plane.position) <= contact_distance;
  }

  void Surface::check_planes()
  {
    Box box;
    for (const MeshCell &cell : cells)
      for (unsigned int v = 0; v < cell.size; ++v)
        box.include(vertices[cell.vertices[v]]);
    std::array<bool, 3> taken{};
    for (const SymmetryPlane &plane : problem.planes)
    {
      AssertThrow(plane.axis < 3 && std::abs(plane.position) < 1e40,
                  ExcBadInput(text("A plane has the axis ", plane.axis, " and the position ",
                                   plane.position, '.')));
      AssertThrow(!std::exchange(taken[plane.axis], true),
                  ExcBadInput(text("There is another plane parallel to ", name_of(plane),
                                   ". Two would need endless reflections.")));
      const bool above = box.low[plane.axis] >= plane.position - contact_distance;
      AssertThrow(above || box.high[plane.axis] <= plane.position + contact_distance,
                  ExcInvalidMesh(text("The mesh is on both sides of ", name_of(plane), '.')));
      fluid_sides.push_back(above ? 1 : -1);
      for (const MeshCell &cell : cells)
        AssertThrow(
            !std::all_of(cell.vertices.begin(), cell.vertices.begin() + cell.size,
                         [&](const unsigned int v) { return on_plane(vertices[v], plane); }),
            ExcInvalidMesh(text("No fluid touches ", describe(corners(cell)), ", which lies in ",
                                name_of(plane), ". Leave such cells out.")));
    }
  }

  std::vector<CellEdge> Surface::edges_of(const std::vector<MeshCell> &list) const
  {
    std::vector<std::array<unsigned int, 3>> sides;
    for (unsigned int c = 0; c < list.size(); ++c)
      for (unsigned int v = 0; v < list[c].size; ++v)
        sides.push_back({{list[c].vertices[v], list[c].vertices[(v + 1) % list[c].size], c}});
    std::sort(sides.begin(), sides.end());

    std::vector<CellEdge> edges;
    for (std::size_t s = 0; s < sides.size(); ++s)
    {
      const unsigned int from = sides[s][0];
      const unsigned int to = sides[s][1];
      const auto back = std::lower_bound(sides.begin(), sides.end(), std::array{to, from, 0U});
      const bool paired = back != sides.end() && (*back)[0] == to && (*back)[1] == from;
      const auto holds_edge = [&](const SymmetryPlane &plane) {
        return on_plane(vertices[from], plane) && on_plane(vertices[to], plane);
      };
      AssertThrow(
          (paired || std::any_of(problem.planes.begin(), problem.planes.end(), holds_edge)) &&
              (s == 0 || sides[s - 1][0] != from || sides[s - 1][1] != to),
          ExcInvalidMesh(
              text("The surface is open, or its cells are not oriented alike, at the edge from ",
                   describe(vertices[from]), " to ", describe(vertices[to]), '.')));
      if (!paired || from < to)
        edges.push_back({from, to, sides[s][2], paired ? (*back)[2] : CellEdge::on_a_plane});
    }
    return edges;
  }

  void Surface::find_shells()
  {
    const std::vector<CellEdge> edges = edges_of(cells);
    DisjointSets sets(cells.size());
    for (const CellEdge &edge : edges)
      if (edge.other != CellEdge::on_a_plane)
        sets.join(edge.cell, edge.other);
    for (unsigned int c = 0; c < cells.size(); ++c)
    {
      const unsigned int first = sets.find(c);
      cells[c].shell = first == c ? static_cast<unsigned int>(shells.size()) : cells[first].shell;
      if (first == c)
        shells.emplace_back().first_cell = c;
      for (unsigned int v = 0; v < cells[c].size; ++v)
        shells[cells[c].shell].box.include(vertices[cells[c].vertices[v]]);
    }
    for (const CellEdge &edge : edges)
      for (std::size_t p = 0; p < problem.planes.size() && edge.other == CellEdge::on_a_plane; ++p)
        if (on_plane(vertices[edge.from], problem.planes[p]) &&
            on_plane(vertices[edge.to], problem.planes[p]))
          shells[cells[edge.cell].shell].ends_on[p] = true;

    for (const MeshCell &cell : cells)
    {
      // From a point that is on the planes that a shell ends on, its openings add no volume.
      Shell &shell = shells[cell.shell];
      Vec3 apex = middle_of(shell.box);
      for (std::size_t p = 0; p < problem.planes.size(); ++p)
        if (shell.ends_on[p])
          apex.*axes[problem.planes[p].axis] = problem.planes[p].position;
      const std::array<Vec3, 4> points = corners(cell).points;
      for (unsigned int v = 0; v < cell.size; ++v)
      {
        shell.radius = std::max(shell.radius, norm(points[v] - apex));
        if (v > 1)
          shell.volume +=
              dot(points[0] - apex, cross(points[v - 1] - points[0], points[v] - points[0])) / 6;
      }
    }
  }

  bool Surface::behind_a_plane(const Vec3 &point, const double slack) const
  {
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
      if (fluid_sides[p] * (problem.planes[p].position - point.*axes[problem.planes[p].axis]) >
          contact_distance + slack)
        return true;
    return false;
  }

  bool Surface::leaves_through_a_plane(const Vec3 &direction) const
  {
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
      if (fluid_sides[p] * direction.*axes[problem.planes[p].axis] < -1e-14)
        return true;
    return false;
  }
} // namespace nearbem::internal
