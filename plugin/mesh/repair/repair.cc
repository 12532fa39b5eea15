#include "mesh/repair/repair.h"

#include "mesh/fault.h"
#include "mesh/repair/splitting.h"

namespace nearbem::internal
{
  namespace
  {
    // Within these, no product of lengths that the checks form overflows or underflows.
    constexpr double largest_mesh_length = 1e20;
    constexpr double smallest_mesh_length = 1e-20;

    void scale_vertices(std::vector<Vec3> &vertices, const double scale)
    {
      if (!(scale > 0) || !std::isfinite(scale))
        refuse("The scale must be positive and finite, not ", scale, '.');
      for (Vec3 &p : vertices)
      {
        p = scale * p;
        if (largest_coordinate(p) > largest_mesh_length)
          refuse("The vertex ", position(p), " is too far away. The limit is ", largest_mesh_length,
                 " m.");
      }
    }

    /// Removes cells that repeat a vertex or an earlier cell, and keeps count over several calls.
    struct RedundantCells
    {
      void remove_from(TriangleMesh &mesh)
      {
        std::vector<std::pair<VertexTriple, std::size_t>> sorted(mesh.triangles.size());
        for (std::size_t t = 0; t < sorted.size(); ++t)
        {
          sorted[t] = {mesh.triangles[t].vertices, t};
          std::sort(sorted[t].first.begin(), sorted[t].first.end());
        }
        std::sort(sorted.begin(), sorted.end());

        std::vector<bool> goes(sorted.size(), true);
        const std::pair<VertexTriple, std::size_t> *original = nullptr;
        for (const auto &entry : sorted)
          if (const auto &[key, t] = entry; key[0] == key[1] || key[1] == key[2])
            ++n_collapsed;
          else if (original != nullptr && original->first == key)
          {
            unsigned int &label = mesh.triangles[original->second].label;
            const unsigned int both = mesh.patches.label_of_union(label, mesh.triangles[t].label);
            ++(label == both || label == 0 ? n_repeated : n_in_further_patch);
            label = both;
          }
          else
          {
            original = &entry;
            goes[t] = false;
          }
        mesh.remove_triangles([&](const std::size_t t) { return goes[t]; });
      }

      std::size_t n_collapsed = 0;
      std::size_t n_repeated = 0;
      std::size_t n_in_further_patch = 0;
    };

    void
    mend_connectivity(TriangleMesh &mesh, const bool shares_vertices, const SymmetryPlanes &planes)
    {
      // A repeated cell hides open edges, and welding uncovers more repeats, so the two alternate.
      RedundantCells redundant;
      redundant.remove_from(mesh);
      std::size_t n_welded = weld_equal_vertices(mesh, planes);
      if (n_welded > 0)
        redundant.remove_from(mesh);
      if (!shares_vertices)
        n_welded = 0;

      // A second round is for clusters of more vertices than one round pairs up.
      for (unsigned int round = 0; round < 4; ++round)
      {
        const std::size_t n = weld_near_vertices(mesh, planes);
        if (n == 0)
          break;
        n_welded += n;
        redundant.remove_from(mesh);
      }
      const std::size_t n_caps = remove_caps(mesh);
      if (n_caps > 0)
        redundant.remove_from(mesh);
      mesh.remove_unused_vertices();

      mesh.note("Welded ", n_welded, "vertex", "vertices", " to others in the same place.");
      mesh.note("Removed ", redundant.n_repeated, "cell", "cells", " given twice.");
      mesh.note("Merged ", redundant.n_in_further_patch, "cell", "cells",
                " given again for a further patch.");
      mesh.note("Removed ", redundant.n_collapsed + n_caps, "cell", "cells", " of zero area.");
    }

    void orient_out_of_solid(TriangleMesh &mesh, const SymmetryPlanes &planes)
    {
      Shells shells = find_shells(mesh, planes);
      ClusterTree tree(mesh.triangle_boxes());
      if (const ShellContacts contacts = find_contacts(mesh, shells, tree); !contacts.empty())
      {
        weld_copies(mesh, shells, tree, contacts);
        shells = find_shells(mesh, planes);
        tree = ClusterTree(mesh.triangle_boxes());
      }
      const std::vector<bool> is_cavity = find_cavities(mesh, shells, tree, planes);
      for (const bool cavity : is_cavity)
        ++(cavity ? mesh.n_cavities : mesh.n_bodies);

      std::size_t n_reversed = 0;
      for (std::size_t t = 0; t < mesh.triangles.size(); ++t)
        if (shells.points_inwards[t] != is_cavity[shells.shell_of[t]])
        {
          std::swap(mesh.triangles[t].vertices[1], mesh.triangles[t].vertices[2]);
          ++n_reversed;
        }
      mesh.note("Reversed ", n_reversed, "cell", "cells",
                " so that all normals point out of the solid.");
      mesh.note("Found ", mesh.n_cavities, "cavity", "cavities", " inside a body.");
    }
  } // namespace

  TriangleMesh repair_mesh(FileMesh file, const double scale, const SymmetryPlanes &planes)
  {
    scale_vertices(file.vertices, scale);
    const bool shares_vertices = file.shares_vertices;
    TriangleMesh mesh = split_into_triangles(std::move(file));
    if (mesh.triangles.empty())
      refuse("The file has no surface or volume cells. Gmsh saves only the cells of physical "
             "groups, if there are any.");
    if (const double size = mesh.bounds().diameter(); size < smallest_mesh_length)
      refuse("The mesh is only ", size, " m across. The limit is ", smallest_mesh_length, " m.");

    fit_to_planes(mesh, planes);
    mend_connectivity(mesh, shares_vertices, planes);
    if (mesh.triangles.empty())
      refuse("No cell is left: each has zero area or lies in a symmetry plane.");
    orient_out_of_solid(mesh, planes);
    return mesh;
  }
} // namespace nearbem::internal
