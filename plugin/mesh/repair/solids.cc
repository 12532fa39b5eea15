// The boundary of a volume mesh.
#include "mesh/fault.h"
#include "mesh/repair/splitting.h"

#include <set>

namespace nearbem::internal
{
  namespace
  {
    /// The distinct corners in ascending order, then `no_corner`.
    using FaceKey = std::array<unsigned int, 4>;
    constexpr unsigned int no_corner = ~0U;

    template <typename Corner>
    FaceKey face_key(const unsigned int n_corners, const Corner &corner)
    {
      FaceKey key{};
      for (unsigned int i = 0; i < key.size(); ++i)
        key[i] = i < n_corners ? corner(i) : no_corner;
      std::sort(key.begin(), key.end());
      std::fill(std::unique(key.begin(), key.end()), key.end(), no_corner);
      return key;
    }

    struct SolidFace
    {
      FaceKey key;
      const FileSolid *solid;
      const FileFace *local;
    };

    /// The formats disagree on which way round a cell's corners go, so geometry decides.
    FileFace outward_face(const SolidFace &side, const std::vector<Vec3> &vertices)
    {
      FileFace face = *side.local;
      face.number = -1;
      for (unsigned int &node : face.nodes)
        node = side.solid->nodes[node];
      const auto mean = [&](const std::vector<unsigned int> &nodes, const unsigned int n) {
        Vec3 sum;
        for (unsigned int i = 0; i < n; ++i)
          sum = sum + vertices[nodes[i]];
        return 1. / n * sum;
      };
      const unsigned int n = face.n_corners;
      const auto corner = [&](const unsigned int i) { return vertices[face.nodes[i % n]]; };
      const Vec3 outwards =
          mean(face.nodes, n) - mean(side.solid->nodes, side.solid->shape->n_corners);
      if (dot(cross(corner(2) - corner(0), corner(3) - corner(1)), outwards) < 0)
      {
        const auto edge_nodes = face.nodes.begin() + n;
        std::reverse(face.nodes.begin() + 1, edge_nodes);
        if (face.nodes.size() > n)
          std::reverse(edge_nodes, edge_nodes + n);
      }
      return face;
    }

    /// Gmsh 2.2 repeats a cell for each physical group that it is in.
    std::vector<const FileSolid *> distinct_solids(const std::vector<FileSolid> &solids)
    {
      const auto by_nodes = [](const FileSolid *a, const FileSolid *b) {
        return a->nodes < b->nodes;
      };
      std::set<const FileSolid *, decltype(by_nodes)> seen(by_nodes);
      std::vector<const FileSolid *> distinct;
      for (const FileSolid &solid : solids)
        if (seen.insert(&solid).second)
          distinct.push_back(&solid);
      return distinct;
    }
  } // namespace

  std::size_t take_boundary_of_solids(FileMesh &file)
  {
    std::map<std::pair<const SolidShape *, std::size_t>, std::vector<FileFace>> faces_of_type;
    std::vector<SolidFace> sides;
    for (const FileSolid *solid : distinct_solids(file.solids))
    {
      std::vector<FileFace> &faces = faces_of_type[{solid->shape, solid->nodes.size()}];
      if (faces.empty())
        faces = local_faces(*solid->shape, solid->nodes.size());
      for (const FileFace &local : faces)
      {
        const FaceKey key = face_key(
            local.n_corners, [&](const unsigned int i) { return solid->nodes[local.nodes[i]]; });
        // Some meshers write a prism as a hexahedron with a collapsed face.
        if (key[2] != no_corner)
          sides.push_back({key, solid, &local});
      }
    }
    const auto by_key = [](const SolidFace &a, const SolidFace &b) { return a.key < b.key; };
    std::stable_sort(sides.begin(), sides.end(), by_key);

    std::vector<bool> is_listed(sides.size());
    std::vector<FileFace> boundary;
    for (FileFace &face : file.faces)
    {
      const FaceKey key = face_key(face.n_corners > 4 ? 0 : face.n_corners,
                                   [&](const unsigned int i) { return face.nodes[i]; });
      const auto [first, last] =
          std::equal_range(sides.begin(), sides.end(), SolidFace{key, nullptr, nullptr}, by_key);
      if (last - first == 1)
        is_listed[first - sides.begin()] = true;
      if (last - first < 2)
        boundary.push_back(std::move(face));
    }
    const std::size_t n_interior = file.faces.size() - boundary.size();

    for (std::size_t i = 0, end = 0; i < sides.size(); i = end)
    {
      while (end < sides.size() && sides[end].key == sides[i].key)
        ++end;
      if (end - i > 2)
        refuse(end - i, " volume cells share a face with a corner at ",
               position(file.vertices[sides[i].key[0]]), '.');
      if (end - i == 1 && !is_listed[i])
        boundary.push_back(outward_face(sides[i], file.vertices));
    }
    file.faces = std::move(boundary);
    return n_interior;
  }
} // namespace nearbem::internal
