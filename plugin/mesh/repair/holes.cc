// Why a surface is not closed, and what its user may have meant.
#include "mesh/fault.h"
#include "mesh/repair/repair.h"

namespace nearbem::internal
{
  namespace
  {
    /// The coordinate plane that holds all of some edges, as "x=0", or nothing.
    std::string common_plane(const TriangleMesh &mesh, const std::vector<MeshEdge> &edges)
    {
      Box box;
      for (const MeshEdge &edge : edges)
        for (const unsigned int v : {edge.low, edge.high})
          box.include(mesh.vertices[v]);
      const double noise = 1e-6 * box.diameter();
      for (unsigned int d = 0; d < 3; ++d)
        if (box.high[d] - box.low[d] <= noise)
          return text("xyz"[d], '=', std::abs(box.low[d]) <= noise ? 0 : box.low[d]);
      return "";
    }
  } // namespace

  void check_closed(const TriangleMesh &mesh,
                    const std::vector<MeshEdge> &edges_of_walls,
                    const MeshOptions &options)
  {
    const auto ends = [&](const MeshEdge &edge) {
      return "from " + position(mesh.vertices[edge.low]) + " to " +
             position(mesh.vertices[edge.high]);
    };
    const SymmetryPlanes planes = planes_to_end_on(options);
    std::vector<MeshEdge> open;
    for (const MeshEdge &edge : edges_of_walls)
      if (edge.n_triangles > 2)
        refuse(edge.n_triangles, " cells meet at the edge ", ends(edge),
               ", where a closed surface has two. Remove inner walls, and unite bodies that touch. "
               "A fin or another sheet needs --thin.");
      else if (is_open(edge, mesh, planes))
        open.push_back(edge);
    if (open.empty())
      return;

    const std::string count = " (" + counted(open.size(), "free edge", "free edges") + " in all).";
    const std::string plane = common_plane(mesh, open);
    const std::string where =
        plane.empty() ? ""
                      : " Every free edge is on " + plane.substr(0, 1) + " = " + plane.substr(2);
    if (options.baffle)
      refuse("The rim is not on the baffle ", "xyz"[options.baffle->axis], " = ",
             options.baffle->position, ": there is a free edge ", ends(open[0]), count, where,
             where.empty() ? "" : ".");
    refuse("The surface is open: it has a hole with a free edge ", ends(open[0]), count,
           plane.empty()
               ? ""
               : text(where, ": add --symmetry ", plane, " if it is half of a body, --baffle ",
                      plane, " if it is set in a wall, or --plane ", plane,
                      " if it stands on the ground."),
           " A sheet with fluid on both sides needs --thin.",
           mesh.hint_for_holes.empty() ? "" : " ", mesh.hint_for_holes);
  }
} // namespace nearbem::internal
