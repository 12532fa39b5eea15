#include "assembly/kernels/cell_chart.h"

namespace nearbem::internal
{
  void CellChart::reinit(const SurfaceCell &new_cell)
  {
    cell = &new_cell;
    map = cell->map.get();
    is_exact = cell->flat || map->total_degree <= 1 || is_flat_quad(*cell);
    Corners corners = cell->corners;
    if (!is_exact)
    {
      const Region whole = Region::whole(corners.size);
      const SquarePolynomial::Frame frame = map->frame(whole.centre());
      linearised = SquarePolynomial::affine(frame.along_u, frame.along_v);
      map = &linearised;
      for (unsigned int c = 1; c < corners.size; ++c)
        corners.points[c] = corners.points[0] + map->frame(whole.corners[c]).position;
    }
    plane = FlatCell(corners);
  }

  double CellChart::distance_to(const Vec3 &point)
  {
    if (is_exact)
      return plane.distance_to(point - plane.origin);
    locator.locate(*cell, point - plane.origin);
    return locator.distance;
  }

  Corners CellChart::outline_of(const Corners &other)
  {
    Corners outline = other;
    for (unsigned int c = 0; c < other.size && !is_exact; ++c)
    {
      // Beyond the nearest point the cell goes on along its tangents there.
      locator.locate(*cell, other.points[c] - plane.origin);
      const SquarePolynomial::Frame frame = locator.surface.frame({});
      const Vec3 normal = cross(frame.along_u, frame.along_v);
      const double height = -dot(frame.position, normal) / norm(normal);
      outline.points[c] = plane.origin +
                          map->frame(locator.nearest + step_to_origin(frame)).position +
                          height * plane.normal;
    }
    return outline;
  }

  void CellChart::to_parameters(const Nodes &nodes, ParameterNodes &parameters)
  {
    const Region whole = Region::whole(cell->corners.size);
    parameters.size = 0;
    for (std::size_t q = 0; q < nodes.size; ++q)
    {
      centred = *map;
      centred.translate(-1 * nodes.positions[q / group_size].get(q % group_size));
      const Vec2 p = whole.nearest(centred, whole.centre());
      const SquarePolynomial::Frame frame = centred.frame(p);
      parameters.add(p, nodes.weights[q] / norm(cross(frame.along_u, frame.along_v)));
    }
  }
} // namespace nearbem::internal
