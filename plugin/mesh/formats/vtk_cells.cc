#include "mesh/formats/vtk_cells.h"

#include "mesh/fault.h"
#include "mesh/formats/structural_cells.h"

#include <set>

namespace nearbem::internal
{
  unsigned int label_of_id(FileMesh &mesh, const double id)
  {
    if (id != std::floor(id) || id > INT32_MAX)
      refuse("The cell id ", id, " is not an integer below 2^31.");
    return id < 0 ? 0 : mesh.patches.label({static_cast<unsigned int>(id)});
  }

  void add_vtk_cell(FileMesh &mesh,
                    const unsigned int type,
                    std::vector<unsigned int> nodes,
                    const unsigned int label)
  {
    static constexpr SolidShape hexahedron{
        8, hexahedron_faces, "01 12 23 30 45 56 67 74 04 15 26 37 0473 1265 0154 2376 0321 4567"};
    static constexpr SolidShape voxel{8, "0231 0154 0462 1375 2673 4576", ""};
    static constexpr SolidShape prism{6, prism_faces, "01 12 20 34 45 53 03 14 25 0143 1254 0352"};
    constexpr unsigned int pixel = 8;
    constexpr unsigned int straight_pyramid = 14;
    static const std::set<unsigned int> points_and_lines{
        0, 1, vtk_poly_vertex, 3, vtk_poly_line, 21, 35, 68};
    static const std::map<unsigned int, CellType> types{
        {5, {3, 3}},
        {22, {6, 3}},
        {pixel, {4, 4}},
        {9, {4, 4}},
        {23, {8, 4}},
        {28, {9, 4}},
        {10, {4, 0, &structural_tetrahedron}},
        {24, {10, 0, &structural_tetrahedron}},
        {11, {8, 0, &voxel}},
        {12, {8, 0, &hexahedron}},
        {25, {20, 0, &hexahedron}},
        {29, {27, 0, &hexahedron}},
        {13, {6, 0, &prism}},
        {26, {15, 0, &prism}},
        {32, {18, 0, &prism}},
        {straight_pyramid, {5, 0, &structural_pyramid}},
        {27, {13, 0, &structural_pyramid}}};

    if (points_and_lines.count(type) != 0)
      return;
    for (const unsigned int node : nodes)
      if (node >= mesh.vertices.size())
        refuse("A cell uses point ", node, ", which is not defined.");

    // Gmsh gives a curved pyramid the type of a straight one, and keeps its own order of nodes.
    if (type == straight_pyramid && (nodes.size() == 13 || nodes.size() == 14))
      return mesh.solids.push_back({std::move(nodes), &gmsh_pyramid});

    const auto found = types.find(type);
    if (found == types.end() && type != vtk_polygon && type != vtk_triangle_strip)
      refuse("VTK's cell type ", type,
             " cannot be read. Save the mesh with linear or quadratic cells.");
    if (found == types.end() ? nodes.size() < 3 : nodes.size() != found->second.n_nodes)
      refuse("A cell of VTK's type ", type, " cannot have ",
             counted(nodes.size(), "point.", "points."));

    if (type == pixel)
      std::swap(nodes[2], nodes[3]);
    if (type == vtk_triangle_strip)
      for (std::size_t i = 0; i + 2 < nodes.size(); ++i)
        mesh.faces.push_back(
            {{nodes[i + i % 2], nodes[i + 1 - i % 2], nodes[i + 2]}, 3, label, mesh.next_cell});
    else if (type == vtk_polygon)
      mesh.add_polygon(std::move(nodes), label);
    else
      mesh.add_cell(found->second, std::move(nodes), label);
  }
} // namespace nearbem::internal
