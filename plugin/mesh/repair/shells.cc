#include "mesh/fault.h"
#include "mesh/repair/repair.h"

namespace nearbem::internal
{
  namespace
  {
    void check_closed(const TriangleMesh &mesh,
                      const std::vector<MeshEdge> &edges,
                      const SymmetryPlanes &planes)
    {
      const auto ends = [&](const MeshEdge &edge) {
        return "from " + position(mesh.vertices[edge.low]) + " to " +
               position(mesh.vertices[edge.high]);
      };
      for (const MeshEdge &edge : edges)
        if (edge.n_triangles > 2)
          refuse(
              edge.n_triangles, " cells meet at the edge ", ends(edge),
              ", where a closed surface has two. Remove inner walls, and unite bodies that touch.");
      const auto open = [&](const MeshEdge &edge) { return is_open(edge, mesh, planes); };
      if (const auto first = std::find_if(edges.begin(), edges.end(), open); first != edges.end())
        refuse("The surface is open: it has a hole with a free edge ", ends(*first), " (",
               counted(std::count_if(first, edges.end(), open), "free edge", "free edges"),
               " in all).");
    }

    /// By the divergence theorem. The origin is on every plane that the shell ends on, so the
    /// missing faces there would add nothing.
    double enclosed_volume(const TriangleMesh &mesh,
                           const Shells &shells,
                           const std::vector<unsigned int> &members,
                           const SymmetryPlanes &planes)
    {
      Vec3 origin = mesh.centroid(members[0]);
      for (const SymmetryPlane &plane : planes)
        for (const unsigned int t : members)
          for (const Vec3 &p : mesh.corners(t))
            if (height_above(plane, p) == 0)
              component(origin, plane.axis) = plane.position;
      double volume = 0;
      for (const unsigned int t : members)
        volume += (shells.points_inwards[t] ? -1 : 1) *
                  dot(mesh.normal(t), mesh.corners(t)[0] - origin) / 6;
      return volume;
    }

    struct ShellNeighbour
    {
      unsigned int triangle = 0;
      /// Two cells agree if they run along their common edge in opposite directions.
      bool disagrees = false;
    };

    /// Collects the triangles that can be reached from `seed`, and takes its normal as outward.
    void grow_shell(const unsigned int seed,
                    const std::vector<std::vector<ShellNeighbour>> &neighbours,
                    const TriangleMesh &mesh,
                    Shells &shells)
    {
      const auto shell = static_cast<unsigned int>(shells.members.size());
      std::vector<unsigned int> &members = shells.members.emplace_back(1, seed);
      shells.shell_of[seed] = shell;
      for (std::size_t i = 0; i < members.size(); ++i)
        for (const auto &[t, disagrees] : neighbours[members[i]])
          if (const bool inwards = shells.points_inwards[members[i]] != disagrees;
              shells.shell_of[t] != shell)
          {
            shells.shell_of[t] = shell;
            shells.points_inwards[t] = inwards;
            members.push_back(t);
          }
          else if (shells.points_inwards[t] != inwards)
            refuse("The surface through ", position(mesh.centroid(t)),
                   " is not orientable: it has only one side.");
    }
  } // namespace

  Shells find_shells(const TriangleMesh &mesh, const SymmetryPlanes &planes)
  {
    const std::vector<MeshEdge> edges = edges_of(mesh);
    check_closed(mesh, edges, planes);
    const std::size_t n = mesh.triangles.size();
    std::vector<std::vector<ShellNeighbour>> neighbours(n);
    for (const MeshEdge &edge : edges)
      if (edge.n_triangles == 2)
        for (unsigned int i = 0; i < 2; ++i)
          neighbours[edge.triangles[i]].push_back(
              {edge.triangles[1 - i], edge.ascends[0] == edge.ascends[1]});

    constexpr unsigned int unvisited = ~0U;
    Shells shells{std::vector<unsigned int>(n, unvisited), std::vector<bool>(n), {}};
    for (unsigned int t = 0; t < n; ++t)
      if (shells.shell_of[t] == unvisited)
        grow_shell(t, neighbours, mesh, shells);

    const double resolution = mesh.resolution();
    for (const std::vector<unsigned int> &members : shells.members)
    {
      double area = 0;
      for (const unsigned int t : members)
        area += norm(mesh.normal(t)) / 2;
      const double volume = enclosed_volume(mesh, shells, members, planes);
      if (std::abs(volume) <= area * std::max(resolution, 1e-12 * std::sqrt(area)))
        refuse("The surface through ", position(mesh.centroid(members[0])), " encloses no volume.");
      if (volume < 0)
        for (const unsigned int t : members)
          shells.points_inwards[t].flip();
    }
    return shells;
  }
} // namespace nearbem::internal
