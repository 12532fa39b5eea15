// The cell types of VTK.
#pragma once

#include "mesh/file_mesh.h"

namespace nearbem::internal
{
  inline constexpr unsigned int vtk_poly_vertex = 2;
  inline constexpr unsigned int vtk_poly_line = 4;
  inline constexpr unsigned int vtk_triangle_strip = 6;
  inline constexpr unsigned int vtk_polygon = 7;

  /// Whether cell data of this name hold the patches, as Gmsh, deal.II and meshio write them.
  inline bool names_patches(const std::string_view name)
  {
    return name == "CellEntityIds" || name == "MaterialID" || name == "gmsh:physical";
  }

  /// For one of their values. Throws MeshFault unless it is an integer.
  unsigned int label_of_id(FileMesh &mesh, double id);

  /// Throws MeshFault if the type is unknown or the nodes do not suit it.
  void add_vtk_cell(FileMesh &mesh,
                    unsigned int type,
                    std::vector<unsigned int> nodes,
                    unsigned int label);
} // namespace nearbem::internal
