// The cells of a mesh as a file gives them.
#pragma once

#include "base/vec.h"
#include "mesh/patch_sets.h"

#include <string_view>
#include <vector>

namespace nearbem::internal
{
  /// A volume cell, as words whose digits are its corners.
  struct SolidShape
  {
    unsigned int n_corners;

    /// The corners of each face, in order around it.
    std::string_view faces;

    /// For each node after the corners, the edge or face that it is in the middle of.
    std::string_view further_nodes;
  };

  // Gmsh, VTK and UCD agree on these faces, but not on the order of further nodes.
  inline constexpr std::string_view tetrahedron_faces = "021 013 032 123";
  inline constexpr std::string_view hexahedron_faces = "0321 0154 0473 1265 2376 4567";
  inline constexpr std::string_view prism_faces = "021 345 0143 0352 1254";
  inline constexpr std::string_view pyramid_faces = "0321 014 124 234 304";

  inline constexpr SolidShape gmsh_pyramid{5, pyramid_faces, "01 03 04 12 14 23 24 34 0321"};

  /// A point or line has neither `n_corners` nor `solid`.
  struct CellType
  {
    unsigned int n_nodes = 0;
    unsigned int n_corners = 0;
    const SolidShape *solid = nullptr;
  };

  /// A polygon, or a triangle or quadrilateral with further nodes in Gmsh's order.
  struct FileFace
  {
    std::vector<unsigned int> nodes;
    unsigned int n_corners = 0;
    unsigned int label = 0;
  };

  struct FileSolid
  {
    std::vector<unsigned int> nodes;
    const SolidShape *shape = nullptr;
  };

  struct FileMesh
  {
    /// Points and lines are ignored.
    void add_cell(const CellType &type, std::vector<unsigned int> nodes, const unsigned int label)
    {
      if (type.solid != nullptr)
        solids.push_back({std::move(nodes), type.solid});
      else if (type.n_corners > 0)
        faces.push_back({std::move(nodes), type.n_corners, label});
    }

    void add_polygon(std::vector<unsigned int> corners, const unsigned int label)
    {
      const auto n = static_cast<unsigned int>(corners.size());
      add_cell({n, n}, std::move(corners), label);
    }

    std::vector<Vec3> vertices;
    std::vector<FileFace> faces;
    std::vector<FileSolid> solids;
    PatchSets patches;

    /// False for STL, where joining equal vertices is part of reading and is not a repair.
    bool shares_vertices = true;
  };
} // namespace nearbem::internal
