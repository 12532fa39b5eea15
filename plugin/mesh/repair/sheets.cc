// Where sheets meet other surfaces.
#include "base/disjoint_sets.h"
#include "base/kernels/tree_search.h"
#include "mesh/fault.h"
#include "mesh/repair/repair.h"

namespace nearbem::internal
{
  namespace
  {
    std::vector<MeshEdge> free_edges_of_sheets(const TriangleMesh &mesh)
    {
      std::vector<MeshEdge> rims;
      for (const MeshEdge &edge : edges_of(mesh))
        if (edge.n_triangles == 1 && mesh.is_sheet(edge.triangles[0]))
          rims.push_back(edge);
      return rims;
    }

    /// Calls visit(triangle) for those that may be within `reach` of a point.
    template <typename Visit>
    void for_triangles_near(const ClusterTree &tree,
                            const Vec3 &point,
                            const double reach,
                            const Visit &visit)
    {
      Box place;
      place.include(point);
      search_tree(
          tree, [&](const Box &box) { return boxes_within(box, place, reach); }, visit);
    }

    bool is_on_triangle(const Vec3 &point,
                        const TriangleMesh &mesh,
                        const unsigned int t,
                        const double reach)
    {
      const std::array<Vec3, 3> p = mesh.corners(t);
      const Vec3 normal = (1 / norm(mesh.normal(t))) * mesh.normal(t);
      bool is_over = std::abs(dot(point - p[0], normal)) <= reach;
      for (unsigned int i = 0; i < 3; ++i)
      {
        const Vec3 edge = p[(i + 1) % 3] - p[i];
        if (norm(p[i] + nearest_on_segment(point, p[i], p[i] + edge) * edge - point) <= reach)
          return true;
        is_over = is_over && dot(cross(edge, point - p[i]), normal) > 0;
      }
      return is_over;
    }
  } // namespace

  std::size_t attach_sheets(TriangleMesh &mesh)
  {
    const ClusterTree tree(mesh.triangle_boxes());
    std::map<unsigned int, std::pair<double, unsigned int>> partners;
    for (const MeshEdge &edge : free_edges_of_sheets(mesh))
      for (const unsigned int end : {edge.low, edge.high})
      {
        const double reach = weld_tolerance * edge_length(edge, mesh);
        for_triangles_near(tree, mesh.vertices[end], reach, [&](const unsigned int t) {
          for (const unsigned int v : mesh.triangles[t].vertices)
            if (const std::pair found(norm(mesh.vertices[v] - mesh.vertices[end]), v);
                found.first <= reach && !mesh.is_sheet(t))
              partners[end] = std::min(partners.try_emplace(end, found).first->second, found);
        });
      }
    for (MeshTriangle &triangle : mesh.triangles)
      for (unsigned int &v : triangle.vertices)
        if (const auto found = partners.find(v); found != partners.end())
          v = found->second.second;

    // Sound passes a slit however narrow it is, so one that rounding left is not solved as one.
    for (const MeshEdge &edge : free_edges_of_sheets(mesh))
    {
      const Vec3 middle = 0.5 * (mesh.vertices[edge.low] + mesh.vertices[edge.high]);
      const double reach =
          std::min(std::max(1e-6 * edge_length(edge, mesh), 4 * float_noise(middle)),
                   weld_tolerance * norm(mesh.normal(edge.triangles[0])) / edge_length(edge, mesh));
      for_triangles_near(tree, middle, reach, [&](const unsigned int t) {
        if (t != edge.triangles[0] && is_on_triangle(middle, mesh, t, reach))
          refuse("A sheet ends on another cell at ", position(middle),
                 ". Where they meet they must share their edges, as Gmsh's BooleanFragments makes "
                 "them.");
      });
    }
    return std::count_if(partners.begin(), partners.end(),
                         [](const auto &entry) { return entry.first != entry.second.second; });
  }

  void detach_sheets(TriangleMesh &mesh)
  {
    const auto corner = [&](const unsigned int t, const unsigned int v) {
      const VertexTriple &own = mesh.triangles[t].vertices;
      return 3 * t + (own[0] == v ? 0 : (own[1] == v ? 1 : 2));
    };
    DisjointSets fans(3 * mesh.triangles.size());
    for (const MeshEdge &edge : edges_of(mesh))
      if (continues_a_sheet(edge, mesh))
        for (const unsigned int v : {edge.low, edge.high})
          fans.join(corner(edge.triangles[0], v), corner(edge.triangles[1], v));

    // The first corner of a fan stands for it, and so has its new vertex before the others ask.
    for (unsigned int c = 0; c < 3 * mesh.triangles.size(); ++c)
      if (unsigned int &v = mesh.triangles[c / 3].vertices[c % 3]; mesh.is_sheet(c / 3))
      {
        const unsigned int first = fans.find(c);
        if (first == c)
          mesh.vertices.push_back(mesh.vertices[v]);
        v = first == c ? static_cast<unsigned int>(mesh.vertices.size() - 1)
                       : mesh.triangles[first / 3].vertices[first % 3];
      }
    mesh.remove_unused_vertices();
  }
} // namespace nearbem::internal
