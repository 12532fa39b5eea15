// The planes of a Surface: walls, the ground, those of symmetry, and the baffle.
#include "acoustics/geometry/surface.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "base/text.h"

#include <utility>

namespace nearbem::internal
{
  std::string name_of(const SymmetryPlane &plane)
  {
    return text("the plane ", "xyz"[plane.axis], " = ", plane.position);
  }

  bool Surface::on_plane(const Vec3 &point, const SymmetryPlane &plane) const
  {
    return std::abs(point.*axes[plane.axis] - plane.position) <= contact_distance;
  }

  void Surface::check_planes()
  {
    problem.planes.insert(problem.planes.end(), problem.symmetries.begin(),
                          problem.symmetries.end());
    if (problem.baffle)
      problem.planes.push_back({problem.baffle->axis, problem.baffle->position});
    std::array<bool, 3> taken{};
    for (const SymmetryPlane &plane : problem.planes)
    {
      AssertThrow(plane.axis < 3 && std::abs(plane.position) < 1e40,
                  ExcBadInput(text("A plane has the axis ", plane.axis, " and the position ",
                                   plane.position, '.')));
      AssertThrow(!std::exchange(taken[plane.axis], true),
                  ExcBadInput(text("There is another plane parallel to ", name_of(plane),
                                   ". Two would need endless reflections.")));
    }
    AssertThrow(!problem.baffle || !problem.interior,
                ExcBadInput("An interior problem cannot have a baffle."));
    if (problem.baffle)
      baffle.emplace(*problem.baffle);

    Box box;
    for (const MeshCell &cell : cells)
      for (unsigned int v = 0; v < cell.size; ++v)
        box.include(vertices[cell.vertices[v]]);
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
    {
      const SymmetryPlane &plane = problem.planes[p];
      const bool above = is_baffle(p) ? baffle->side > 0
                                      : box.low[plane.axis] >= plane.position - contact_distance;
      AssertThrow(is_baffle(p) || above ||
                      box.high[plane.axis] <= plane.position + contact_distance,
                  ExcInvalidMesh(text("The mesh is on both sides of ", name_of(plane), '.')));
      fluid_side.*axes[plane.axis] = above ? 1 : -1;
      for (MeshCell &cell : cells)
        if (std::all_of(cell.vertices.begin(), cell.vertices.begin() + cell.size,
                        [&](const unsigned int v) { return on_plane(vertices[v], plane); }))
        {
          AssertThrow(
              is_baffle(p),
              ExcInvalidMesh(text("No fluid touches ", describe(corners(cell)), ", which lies in ",
                                  name_of(plane), ". Leave such cells out.")));
          cell.role = cell.is_sheet() ? Role::sheet : Role::flush;
        }
    }

    symmetry.side = fluid_side;
    for (const SymmetryPlane &plane : problem.symmetries)
    {
      AssertThrow(!plane.soft, ExcBadInput("A plane of symmetry is neither rigid nor soft."));
      symmetry.axes_mask |= 1U << plane.axis;
      symmetry.centre.*axes[plane.axis] = plane.position;
    }
  }

  std::optional<std::size_t> Surface::plane_of(const CellEdge &edge) const
  {
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
      if (on_plane(vertices[edge.from], problem.planes[p]) &&
          on_plane(vertices[edge.to], problem.planes[p]))
        return p;
    return {};
  }

  bool Surface::is_rim(const CellEdge &edge, const MeshCell &cell) const
  {
    return edge.other == CellEdge::none && !cell.is_sheet() && is_baffle(*plane_of(edge));
  }

  bool Surface::behind_a_plane(const Vec3 &point, const double slack) const
  {
    for (std::size_t p = 0; p < problem.planes.size(); ++p)
      if (const SymmetryPlane &plane = problem.planes[p];
          !(cap && is_baffle(p)) &&
          fluid_side.*axes[plane.axis] * (plane.position - point.*axes[plane.axis]) >
              contact_distance + slack)
        return true;
    return false;
  }

  bool Surface::leaves_through_a_plane(const Vec3 &direction) const
  {
    return std::any_of(problem.planes.begin(), problem.planes.end(),
                       [&](const SymmetryPlane &plane) {
                         return (symmetry.axes_mask >> plane.axis) % 2 == 0 &&
                                fluid_side.*axes[plane.axis] * direction.*axes[plane.axis] < -1e-14;
                       });
  }

  bool Surface::needs_high_order() const
  {
    return cap || std::any_of(cells.begin(), cells.end(),
                              [](const MeshCell &cell) { return cell.role != Role::wall; });
  }
} // namespace nearbem::internal
