#include "mesh/repair/splitting.h"

namespace nearbem::internal
{
  namespace
  {
    using LatticePoint = std::array<int, 2>;

    /// Gmsh numbers the corners, then the nodes along each edge, then the inside in the same way.
    std::map<LatticePoint, unsigned int> lattice_numbers(const unsigned int n_corners,
                                                         const int order)
    {
      std::map<LatticePoint, unsigned int> numbers;
      const auto add = [&](const LatticePoint &p) {
        numbers.try_emplace(p, static_cast<unsigned int>(numbers.size()));
      };
      for (int low = 0, n = order; n >= 0; ++low, n -= n_corners == 3 ? 3 : 2)
      {
        std::vector<LatticePoint> corners{
            {{low, low}}, {{low + n, low}}, {{low + n, low + n}}, {{low, low + n}}};
        if (n_corners == 3)
          corners.erase(corners.begin() + 2);
        for (const LatticePoint &corner : corners)
          add(corner);
        for (unsigned int c = 0; c < n_corners; ++c)
          for (int step = 1; step < n; ++step)
          {
            const LatticePoint &from = corners[c];
            const LatticePoint &to = corners[(c + 1) % n_corners];
            add({{from[0] + (to[0] - from[0]) / n * step, from[1] + (to[1] - from[1]) / n * step}});
          }
      }
      return numbers;
    }

    /// The triangles and quadrilaterals between the nodes of a curved cell.
    std::vector<std::vector<unsigned int>> pieces_of_curved_cell(const unsigned int n_corners,
                                                                 const std::size_t n_nodes)
    {
      if (n_corners == 4 && n_nodes == 8)
        return {{0, 4, 7}, {1, 5, 4}, {2, 6, 5}, {3, 7, 6}, {4, 5, 6, 7}};
      int order = 2;
      while (lattice_numbers(n_corners, order).size() < n_nodes)
        ++order;
      const std::map<LatticePoint, unsigned int> numbers = lattice_numbers(n_corners, order);
      const auto at = [&](const int i, const int j) { return numbers.at({{i, j}}); };

      std::vector<std::vector<unsigned int>> pieces;
      for (int j = 0; j < order; ++j)
        for (int i = 0; i < order; ++i)
          if (n_corners == 4)
            pieces.push_back({at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
          else if (i + j < order)
          {
            pieces.push_back({at(i, j), at(i + 1, j), at(i, j + 1)});
            if (i + j + 1 < order)
              pieces.push_back({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
          }
      return pieces;
    }

    std::size_t count_unused_vertices(const FileMesh &file)
    {
      std::vector<bool> used(file.vertices.size());
      const auto mark = [&](const auto &cells) {
        for (const auto &cell : cells)
          for (const unsigned int node : cell.nodes)
            used[node] = true;
      };
      mark(file.faces);
      mark(file.solids);
      return std::count(used.begin(), used.end(), false);
    }
  } // namespace

  TriangleMesh split_into_triangles(FileMesh file)
  {
    TriangleMesh mesh;
    mesh.note("Ignored ", count_unused_vertices(file), "unused vertex", "unused vertices");
    mesh.note("Took the boundary of ", file.solids.size(), "volume cell", "volume cells");
    if (!file.solids.empty())
      mesh.note("Ignored ", take_boundary_of_solids(file), "face", "faces", " inside the volume.");

    const auto add_polygon = [&](std::vector<unsigned int> corners, const unsigned int label) {
      for (const VertexTriple &triangle : split_polygon(file.vertices, std::move(corners)))
        mesh.triangles.push_back({triangle, label});
    };
    std::map<std::pair<unsigned int, std::size_t>, std::vector<std::vector<unsigned int>>>
        pieces_of_type;
    std::size_t n_curved = 0;
    std::size_t n_quadrilaterals = 0;
    std::size_t n_polygons = 0;
    for (FileFace &face : file.faces)
      if (face.nodes.size() == face.n_corners)
      {
        n_quadrilaterals += face.n_corners == 4 ? 1 : 0;
        n_polygons += face.n_corners > 4 ? 1 : 0;
        add_polygon(std::move(face.nodes), face.label);
      }
      else
      {
        ++n_curved;
        auto &pieces = pieces_of_type[{face.n_corners, face.nodes.size()}];
        if (pieces.empty())
          pieces = pieces_of_curved_cell(face.n_corners, face.nodes.size());
        for (std::vector<unsigned int> piece : pieces)
        {
          for (unsigned int &node : piece)
            node = face.nodes[node];
          add_polygon(std::move(piece), face.label);
        }
      }
    mesh.note("Split ", n_quadrilaterals, "quadrilateral", "quadrilaterals",
              " into flat triangles.");
    mesh.note("Split ", n_polygons, "polygon", "polygons", " into flat triangles.");
    mesh.note("Split ", n_curved, "cell", "cells",
              " of second or higher order into flat triangles through the nodes.");

    mesh.vertices = std::move(file.vertices);
    mesh.patches = std::move(file.patches);
    mesh.remove_unused_vertices();
    return mesh;
  }
} // namespace nearbem::internal
