#include <nearbem/coupling.h>

#include "base/text.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_tools.h>

namespace nearbem
{
  namespace
  {
    template <typename Cell>
    std::vector<dealii::Point<3>> linear_support_points(const Cell &cell)
    {
      const auto &fe = cell->get_fe();
      AssertThrow(fe.n_components() == 1 && fe.has_support_points(),
                  ExcUnsupportedElement(internal::text(
                      "The element ", fe.get_name(), " is not a scalar one with support points.")));
      std::vector<dealii::Point<3>> points(fe.n_dofs_per_cell());
      for (unsigned int j = 0; j < points.size(); ++j)
        for (const unsigned int v : cell->vertex_indices())
          points[j] += cell->reference_cell().d_linear_shape_function(fe.unit_support_point(j), v) *
                       cell->vertex(v);
      return points;
    }

    template <typename Cell>
    dealii::Point<3> mean_of_vertices(const Cell &cell)
    {
      dealii::Point<3> sum;
      for (const unsigned int v : cell->vertex_indices())
        sum += cell->vertex(v);
      return sum / cell->n_vertices();
    }
  } // namespace

  BoundarySurface::BoundarySurface(const dealii::Triangulation<3> &volume)
  {
    AssertThrow(volume.n_levels() > 0, ExcInvalidMesh("The volume mesh is empty."));
    std::vector<unsigned int> renumbered(volume.n_vertices(),
                                         dealii::numbers::invalid_unsigned_int);
    std::vector<dealii::Point<3>> vertices;
    std::vector<dealii::CellData<2>> cells;
    for (const auto &cell : volume.active_cell_iterators())
    {
      AssertThrow(
          !cell->is_artificial(),
          ExcInvalidMesh(
              "Every process needs the whole volume mesh, and this one has artificial cells."));
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
        {
          dealii::CellData<2> &data = cells.emplace_back(0);
          data.material_id = face->boundary_id();
          for (const unsigned int v : face->vertex_indices())
          {
            unsigned int &index = renumbered[face->vertex_index(v)];
            if (index == dealii::numbers::invalid_unsigned_int)
            {
              index = static_cast<unsigned int>(vertices.size());
              vertices.push_back(face->vertex(v));
              volume_vertices.push_back(face->vertex_index(v));
            }
            data.vertices.push_back(index);
          }
          // The diagonals give a quadrilateral's mean normal. For a triangle the first is an edge.
          const auto normal =
              dealii::cross_product_3d(face->vertex(face->n_vertices() - 1) - face->vertex(0),
                                       face->vertex(2) - face->vertex(1));
          if (normal * (mean_of_vertices(face) - mean_of_vertices(cell)) < 0)
            std::swap(data.vertices[1], data.vertices[2]);
          owners.push_back(cell);
        }
    }
    if (std::all_of(cells.begin(), cells.end(),
                    [](const dealii::CellData<2> &data) { return data.vertices.size() == 4; }))
      dealii::GridTools::consistently_order_cells(cells);
    surface.create_triangulation(vertices, cells, dealii::SubCellData());
  }

  std::unique_ptr<dealii::Mapping<2, 3>>
  BoundarySurface::make_mapping(const dealii::MappingQ<3> &volume_mapping) const
  {
    AssertThrow(owners[0]->get_triangulation().all_reference_cells_are_hyper_cube(),
                ExcUnsupportedElement("A MappingQ needs a volume mesh of hexahedra."));
    // MappingQCache takes its points in the order of this element's.
    const dealii::FE_Q<2, 3> nodes(volume_mapping.get_degree());
    const dealii::FE_Q<3> any_element(1);
    std::vector<std::vector<dealii::Point<3>>> points;
    for (const auto &cell : surface.active_cell_iterators())
    {
      const auto &owner = owners[cell->active_cell_index()];
      std::vector<dealii::Point<3>> in_owner(nodes.n_dofs_per_cell());
      for (const unsigned int v : cell->vertex_indices())
        for (const unsigned int w : owner->vertex_indices())
          for (unsigned int j = 0; j < in_owner.size() &&
                                   owner->vertex_index(w) == volume_vertices[cell->vertex_index(v)];
               ++j)
            in_owner[j] +=
                cell->reference_cell().d_linear_shape_function(nodes.unit_support_point(j), v) *
                any_element.unit_support_point(w);
      dealii::FEValues<3> values(volume_mapping, any_element, dealii::Quadrature<3>(in_owner),
                                 dealii::update_quadrature_points);
      values.reinit(owner);
      points.push_back(values.get_quadrature_points());
    }
    auto mapping = std::make_unique<dealii::MappingQCache<2, 3>>(nodes.degree);
    mapping->initialize(surface, [&points](const dealii::Triangulation<2, 3>::cell_iterator &cell) {
      return points[cell->active_cell_index()];
    });
    return mapping;
  }

  std::vector<dealii::types::global_dof_index>
  BoundarySurface::map_dofs(const dealii::DoFHandler<2, 3> &surface_dofs,
                            const dealii::DoFHandler<3> &volume_dofs) const
  {
    AssertThrow(surface_dofs.has_active_dofs() && volume_dofs.has_active_dofs() &&
                    &surface_dofs.get_triangulation() == &surface &&
                    &volume_dofs.get_triangulation() == &owners[0]->get_triangulation(),
                ExcBadInput("The DoFHandlers must have their degrees of freedom distributed on "
                            "this surface and on its volume."));
    std::vector<dealii::types::global_dof_index> result(surface_dofs.n_dofs());
    for (const auto &cell : surface_dofs.active_cell_iterators())
    {
      const auto &owner = owners[cell->active_cell_index()];
      const dealii::DoFHandler<3>::active_cell_iterator inner(
          &owner->get_triangulation(), owner->level(), owner->index(), &volume_dofs);
      const std::vector<dealii::Point<3>> wanted = linear_support_points(cell);
      const std::vector<dealii::Point<3>> offered = linear_support_points(inner);
      std::vector<dealii::types::global_dof_index> from(wanted.size());
      std::vector<dealii::types::global_dof_index> to(offered.size());
      cell->get_dof_indices(from);
      inner->get_dof_indices(to);
      for (std::size_t j = 0; j < wanted.size(); ++j)
      {
        const auto nearer = [&](const dealii::Point<3> &a, const dealii::Point<3> &b) {
          return a.distance_square(wanted[j]) < b.distance_square(wanted[j]);
        };
        const auto match = std::min_element(offered.begin(), offered.end(), nearer);
        AssertThrow(cell->get_fe().degree == inner->get_fe().degree &&
                        match->distance(wanted[j]) <
                            1e-6 * cell->vertex(0).distance(cell->vertex(1)),
                    ExcUnsupportedElement(internal::text("The element ", cell->get_fe().get_name(),
                                                         " is not the trace of ",
                                                         inner->get_fe().get_name(), '.')));
        result[from[j]] = to[match - offered.begin()];
      }
    }
    return result;
  }
} // namespace nearbem
