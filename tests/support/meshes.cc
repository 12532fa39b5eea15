#include "meshes.h"

#include <nearbem/surface_mesh.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

namespace testing
{
  void Polygons::add(const std::vector<Point> &corners, const unsigned int material)
  {
    dealii::CellData<2> &cell = cells.emplace_back(0);
    cell.material_id = material;
    const double size = corners[0].distance(corners[1]);
    for (const Point &corner : corners)
    {
      const auto same = std::find_if(vertices.begin(), vertices.end(), [&](const Point &p) {
        return p.distance_square(corner) < 1e-26 * size * size;
      });
      cell.vertices.push_back(static_cast<unsigned int>(same - vertices.begin()));
      if (same == vertices.end())
        vertices.push_back(corner);
    }
    if (corners.size() == 4)
      std::swap(cell.vertices[2], cell.vertices[3]);
  }

  void Polygons::add_grid(const std::array<Point, 4> &c,
                          const unsigned int n,
                          const unsigned int m,
                          const bool triangles,
                          const unsigned int material)
  {
    const auto at = [&](const double i, const double j) {
      const Point low = c[0] + (c[1] - c[0]) * (i / n);
      return low + (c[3] + (c[2] - c[3]) * (i / n) - low) * (j / m);
    };
    for (unsigned int j = 0; j < m; ++j)
      for (unsigned int i = 0; i < n; ++i)
        if (triangles)
        {
          add({at(i, j), at(i + 1, j), at(i + 1, j + 1)}, material);
          add({at(i, j), at(i + 1, j + 1), at(i, j + 1)}, material);
        }
        else
          add({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)}, material);
  }

  Mesh Polygons::mesh() const
  {
    std::vector<dealii::CellData<2>> ordered = cells;
    if (std::all_of(cells.begin(), cells.end(),
                    [](const auto &cell) { return cell.vertices.size() == 4; }))
      dealii::GridTools::consistently_order_cells(ordered);
    Mesh result;
    result.create_triangulation(vertices, ordered, dealii::SubCellData());
    return result;
  }

  Polygons polygons_of(const Mesh &mesh, const std::function<Point(const Point &)> &move)
  {
    Polygons result;
    for (const Point &vertex : mesh.get_vertices())
      result.vertices.push_back(move(vertex));
    for (const auto &cell : mesh.active_cell_iterators())
    {
      result.cells.emplace_back(0).material_id = cell->material_id();
      for (const unsigned int v : cell->vertex_indices())
        result.cells.back().vertices.push_back(cell->vertex_index(v));
    }
    return result;
  }

  Polygons
  box(const Point &size, const std::array<unsigned int, 3> &divisions, const bool triangles)
  {
    Polygons result;
    for (unsigned int d = 0; d < 3; ++d)
      for (const unsigned int side : {0, 1})
      {
        const unsigned int a = (d + 2 - side) % 3;
        const unsigned int b = (d + 1 + side) % 3;
        const Point origin = Point::unit_vector(d) * (side * size[d]);
        const Point u = Point::unit_vector(a) * size[a];
        const Point v = Point::unit_vector(b) * size[b];
        result.add_grid({origin, origin + u, origin + u + v, origin + v}, divisions[a],
                        divisions[b], triangles, 2 * d + side + 1);
      }
    return result;
  }

  Mesh wedge(const double degrees)
  {
    const std::array<Point, 3> base{
        {{0, 0, 0},
         {1, 0, 0},
         {std::cos(degrees * M_PI / 180), std::sin(degrees * M_PI / 180), 0}}};
    const Point up(0, 0, 1);
    Polygons result;
    result.add({base[0], base[2], base[1]});
    result.add({base[0] + up, base[1] + up, base[2] + up});
    for (unsigned int e = 0; e < 3; ++e)
      result.add_grid({base[e], base[(e + 1) % 3], base[(e + 1) % 3] + up, base[e] + up}, 1, 2,
                      true);
    return result.mesh();
  }

  Mesh thin_box()
  {
    const std::array<Point, 4> base{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
    const Point up(0, 0, 1e-3);
    Polygons result;
    result.add_grid({base[0], base[3], base[2], base[1]}, 1, 1, true);
    for (unsigned int e = 0; e < 4; ++e)
    {
      const Point &next = base[(e + 1) % 4];
      result.add({base[e] + up, next + up, Point(0.37, 0.61, 0) + up});
      result.add_grid({base[e], next, next + up, base[e] + up}, 1, 1, true);
    }
    return result.mesh();
  }

  Mesh icosphere(const unsigned int refinements)
  {
    Mesh result;
    nearbem::create_icosphere(result, refinements);
    return result;
  }

  Mesh quad_sphere(const unsigned int refinements)
  {
    Mesh result;
    dealii::GridGenerator::hyper_sphere(result);
    result.refine_global(refinements);
    return result;
  }

  Space::Space(Mesh triangulation,
               const unsigned int degree,
               const bool continuous,
               const unsigned int mapping_degree)
    : mesh(std::move(triangulation))
    , dofs(mesh)
  {
    if (mesh.all_reference_cells_are_hyper_cube())
    {
      fe = continuous ? dealii::FE_Q<2, 3>(degree).clone() : dealii::FE_DGQ<2, 3>(degree).clone();
      mapping = std::make_unique<dealii::MappingQ<2, 3>>(mapping_degree);
    }
    else
    {
      fe = continuous ? dealii::FE_SimplexP<2, 3>(degree).clone()
                      : dealii::FE_SimplexDGP<2, 3>(degree).clone();
      mapping =
          std::make_unique<dealii::MappingFE<2, 3>>(dealii::FE_SimplexP<2, 3>(mapping_degree));
    }
    dofs.distribute_dofs(*fe);
  }

  std::vector<Point> Space::support_points() const
  {
    std::vector<Point> points(dofs.n_dofs());
    dealii::DoFTools::map_dofs_to_support_points(*mapping, dofs, points);
    return points;
  }

  std::pair<Point, dealii::Tensor<1, 3>> Space::place(const Mesh::cell_iterator &cell,
                                                      const dealii::Point<2> &reference) const
  {
    dealii::FEValues<2, 3> values(*mapping, *fe, dealii::Quadrature<2>(reference),
                                  dealii::update_quadrature_points | dealii::update_normal_vectors);
    values.reinit(cell);
    return {values.quadrature_point(0), values.normal_vector(0)};
  }
} // namespace testing
