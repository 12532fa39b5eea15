#include "acoustics/boundary.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "adapters/points.h"
#include "base/text.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <numeric>
#include <set>

namespace nearbem::internal
{
  namespace
  {
    constexpr std::array<double Vec3::*, 3> axes{{&Vec3::x, &Vec3::y, &Vec3::z}};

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
  } // namespace

  Boundary::Boundary(const dealii::Triangulation<2, 3> &triangulation,
                     AcousticProblem acoustic_problem)
    : problem(std::move(acoustic_problem))
  {
    for (const auto &[name, value] :
         {std::pair("sound speed", problem.sound_speed), std::pair("density", problem.density)})
      AssertThrow(value > 0 && std::isfinite(value),
                  ExcBadInput(text("The ", name, " is ", value, ". It must be above zero.")));
    check_condition(problem.default_condition);
    for (const auto &entry : problem.conditions)
      check_condition(entry.second);

    read(triangulation);
    add_planes();
    check_closed();
    if (problem.interior)
      for (auto &triangle : triangles)
        std::swap(triangle[1], triangle[2]);
  }

  void Boundary::read(const dealii::Triangulation<2, 3> &triangulation)
  {
    AssertThrow(triangulation.n_levels() > 0, ExcInvalidMesh("The triangulation is empty."));
    for (const dealii::Point<3> &vertex : triangulation.get_vertices())
      vertices.push_back(to_vec(vertex));
    std::set<dealii::types::material_id> ids;
    std::vector<Box> boxes;
    for (const auto &cell : triangulation.active_cell_iterators())
    {
      AssertThrow(
          cell->n_vertices() == 3,
          ExcUnsupportedElement(text("The acoustic solver takes triangles, and the cell at ",
                                     coordinates(cell->vertex(0)), " is a quadrilateral.")));
      triangles.push_back({{cell->vertex_index(0), cell->vertex_index(1), cell->vertex_index(2)}});
      const auto condition = problem.conditions.find(cell->material_id());
      conditions.push_back(condition == problem.conditions.end() ? problem.default_condition
                                                                 : condition->second);
      ids.insert(cell->material_id());

      const Corners points = corners(size() - 1);
      check_corners(points);
      Box &box = boxes.emplace_back();
      for (unsigned int v = 0; v < 3; ++v)
      {
        box.include(points.points[v]);
        longest_edge = std::max(longest_edge, norm(points.points[v] - points.points[(v + 1) % 3]));
        contact_distance = std::max(contact_distance, 4 * relative_contact_distance *
                                                          largest_coordinate(points.points[v]));
      }
    }
    for (const auto &entry : problem.conditions)
      AssertThrow(ids.count(entry.first) == 1,
                  ExcBadInput(text("There is a condition for material id ", entry.first,
                                   ", which no cell has.")));

    const Box &box = tree.emplace(boxes).clusters[0].box;
    centre =
        0.5 * Vec3{box.low[0] + box.high[0], box.low[1] + box.high[1], box.low[2] + box.high[2]};
    for (const auto &triangle : triangles)
      for (const unsigned int v : triangle)
        radius = std::max(radius, norm(vertices[v] - centre));
  }

  bool Boundary::on_plane(const Vec3 &point, const SymmetryPlane &plane) const
  {
    return std::abs(point.*axes[plane.axis] - plane.position) <= contact_distance;
  }

  void Boundary::add_planes()
  {
    const Box &box = tree->clusters[0].box;
    for (const SymmetryPlane &plane : problem.planes)
    {
      AssertThrow(plane.axis < 3 && std::abs(plane.position) < 1e40,
                  ExcBadInput(text("A plane has the axis ", plane.axis, " and the position ",
                                   plane.position, '.')));
      const std::string name = text("the plane ", "xyz"[plane.axis], " = ", plane.position);
      AssertThrow(mirrors.back().flip.*axes[plane.axis] > 0,
                  ExcBadInput(text("There is another plane parallel to ", name,
                                   ". Two would need endless reflections.")));
      const bool above = box.low[plane.axis] >= plane.position - contact_distance;
      AssertThrow(above || box.high[plane.axis] <= plane.position + contact_distance,
                  ExcInvalidMesh(text("The mesh is on both sides of ", name, '.')));
      fluid_sides.push_back(above ? 1 : -1);
      for (std::size_t cell = 0; cell < size(); ++cell)
        AssertThrow(
            !std::all_of(triangles[cell].begin(), triangles[cell].end(),
                         [&](const unsigned int v) { return on_plane(vertices[v], plane); }),
            ExcInvalidMesh(text("No fluid touches ", describe(corners(cell)), ", which lies in ",
                                name, ". Leave such cells out.")));

      for (std::size_t m = 0, n = mirrors.size(); m < n; ++m)
      {
        Mirror image = mirrors[m];
        image.flip.*axes[plane.axis] = -1;
        image.shift.*axes[plane.axis] = 2 * plane.position;
        image.sign *= plane.soft ? -1 : 1;
        mirrors.push_back(image);
      }
    }
  }

  void Boundary::check_closed()
  {
    // From a point that is on every plane, the open parts add nothing to the volume.
    Vec3 apex = centre;
    for (const SymmetryPlane &plane : problem.planes)
      apex.*axes[plane.axis] = plane.position;
    std::vector<std::pair<unsigned int, unsigned int>> edges;
    std::vector<unsigned int> shell(vertices.size());
    std::iota(shell.begin(), shell.end(), 0U);
    const auto root = [&shell](unsigned int v) {
      while (shell[v] != v)
        v = shell[v] = shell[shell[v]];
      return v;
    };
    for (const auto &[a, b, c] : triangles)
    {
      volume +=
          dot(vertices[a] - apex, cross(vertices[b] - vertices[a], vertices[c] - vertices[a])) / 6;
      edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
      for (const unsigned int v : {a, b, c})
        radius_with_images = std::max(radius_with_images, norm(vertices[v] - apex));
      shell[root(b)] = root(a);
      shell[root(c)] = root(a);
    }

    std::sort(edges.begin(), edges.end());
    for (std::size_t e = 0; e < edges.size(); ++e)
    {
      const Vec3 &from = vertices[edges[e].first];
      const Vec3 &to = vertices[edges[e].second];
      const bool paired = std::binary_search(edges.begin(), edges.end(),
                                             std::pair(edges[e].second, edges[e].first)) ||
                          std::any_of(problem.planes.begin(), problem.planes.end(),
                                      [&](const SymmetryPlane &plane) {
                                        return on_plane(from, plane) && on_plane(to, plane);
                                      });
      AssertThrow(paired && (e == 0 || edges[e] != edges[e - 1]),
                  ExcInvalidMesh(text(
                      "The surface is open, or its cells are not oriented alike, at the edge from ",
                      describe(from), " to ", describe(to), '.')));
      if (e == 0 || edges[e].first != edges[e - 1].first)
        n_shells += root(edges[e].first) == edges[e].first ? 1 : 0;
    }
    AssertThrow(volume > 0,
                ExcInvalidMesh("The normals of the surface point into the volume that it encloses. "
                               "They must point out of it, also for an interior problem."));
  }

  Corners Boundary::corners(const std::size_t cell) const
  {
    return {3,
            {{vertices[triangles[cell][0]], vertices[triangles[cell][1]],
              vertices[triangles[cell][2]]}}};
  }

  std::optional<Boundary::Contact> Boundary::nearest(const Vec3 &point, double reach) const
  {
    Box target;
    target.include(point);
    std::optional<unsigned int> best;
    std::array<std::size_t, 64> open{};
    for (std::size_t n_open = 1; n_open > 0;)
    {
      const ClusterTree::Cluster &cluster = tree->clusters[open[--n_open]];
      if (cluster.box.distance_to(target) > reach)
        continue;
      if (const std::size_t child = cluster.first_child; child != 0)
      {
        const bool first_is_nearer = tree->clusters[child].box.distance_to(target) <
                                     tree->clusters[child + 1].box.distance_to(target);
        open[n_open++] = first_is_nearer ? child + 1 : child;
        open[n_open++] = first_is_nearer ? child : child + 1;
        continue;
      }
      for (std::size_t i = cluster.begin; i < cluster.end; ++i)
      {
        const FlatCell cell(corners(tree->order[i]));
        if (const double distance = cell.distance_to(point - cell.origin); distance <= reach)
        {
          reach = distance;
          best = tree->order[i];
        }
      }
    }
    if (!best)
      return {};

    const FlatCell cell(corners(*best));
    const Vec2 local = cell.to_local(point - cell.origin);
    const auto &v = cell.polygon.vertices;
    const double first = cross(local, v[2]) / cross(v[1], v[2]);
    const double second = cross(v[1], local) / cross(v[1], v[2]);
    return Contact{*best, {{1 - first - second, first, second}}, reach};
  }

  bool Boundary::behind_a_plane(const Vec3 &point, const bool is_direction) const
  {
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
    {
      const SymmetryPlane &plane = problem.planes[p];
      if (fluid_sides[p] * (point.*axes[plane.axis] - (is_direction ? 0 : plane.position)) <
          -(is_direction ? 1e-14 : contact_distance))
        return true;
    }
    return false;
  }

  bool Boundary::on_a_soft_plane(const Vec3 &point) const
  {
    return std::any_of(
        problem.planes.begin(), problem.planes.end(),
        [&](const SymmetryPlane &plane) { return plane.soft && on_plane(point, plane); });
  }
} // namespace nearbem::internal
