#include <nearbem/surface_mesh.h>

#include "mesh/fault.h"
#include "mesh/formats/formats.h"
#include "mesh/repair/curved_cells.h"
#include "mesh/repair/repair.h"

#include <deal.II/grid/tria_description.h>

namespace nearbem
{
  namespace
  {
    /// Lists the patches that have cells, and returns the material id for each label in use.
    std::map<unsigned int, dealii::types::material_id>
    assign_material_ids(const internal::TriangleMesh &mesh, std::vector<Patch> &patches)
    {
      std::map<unsigned int, dealii::types::material_id> ids;
      for (const internal::MeshTriangle &triangle : mesh.triangles)
        ids[triangle.label] = 0;
      std::map<unsigned int, Patch> by_number;
      for (const auto &[label, id] : ids)
        for (const unsigned int number : mesh.patches.numbers(label))
          by_number[number].number = number;

      unsigned int last_id = by_number.empty() ? 0 : by_number.rbegin()->first;
      for (auto &[label, id] : ids)
      {
        const std::vector<unsigned int> &numbers = mesh.patches.numbers(label);
        if (!numbers.empty())
          id = numbers.size() == 1 ? numbers[0] : ++last_id;
        for (const unsigned int number : numbers)
          by_number[number].material_ids.push_back(id);
      }

      for (auto &[number, patch] : by_number)
      {
        if (const auto name = mesh.patches.names.find(number); name != mesh.patches.names.end())
          patch.name = name->second;
        std::sort(patch.material_ids.begin(), patch.material_ids.end());
        patches.push_back(std::move(patch));
      }
      return ids;
    }

    internal::TriangleMesh load_and_repair(const std::string &file,
                                           const double scale,
                                           const std::vector<SymmetryPlane> &planes)
    {
      std::string message;
      try
      {
        return internal::repair_mesh(internal::load_mesh(file), scale, planes);
      }
      catch (const internal::MeshFault &fault)
      {
        message =
            internal::text(file, fault.place.empty() ? "" : ", ", fault.place, ": ", fault.what());
      }
      AssertThrow(false, ExcInvalidMesh(message));
      return {};
    }
  } // namespace

  MeshReport read_surface_mesh(const std::string &file,
                               dealii::Triangulation<2, 3> &triangulation,
                               const double scale,
                               const std::vector<SymmetryPlane> &planes)
  {
    AssertThrow(triangulation.n_levels() == 0,
                ExcBadInput("read_surface_mesh() needs an empty triangulation."));
    internal::TriangleMesh mesh = load_and_repair(file, scale, planes);
    const CurvedSurface curved_surface = internal::curved_surface_of(mesh);
    MeshReport report{{}, mesh.notes, mesh.n_bodies, mesh.n_cavities, curved_surface};
    const auto ids = assign_material_ids(mesh, report.patches);

    std::vector<dealii::Point<3>> vertices;
    vertices.reserve(mesh.vertices.size());
    for (const internal::Vec3 &p : mesh.vertices)
      vertices.emplace_back(p.x, p.y, p.z);
    std::vector<dealii::CellData<2>> cells(mesh.triangles.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
    {
      const internal::MeshTriangle &triangle = mesh.triangles[c];
      cells[c].vertices.assign(triangle.vertices.begin(), triangle.vertices.end());
      cells[c].material_id = ids.at(triangle.label);
    }
    triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
    return report;
  }
} // namespace nearbem
