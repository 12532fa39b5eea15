// The user's mesh and problem, checked, with the normals into the fluid.
#pragma once

#include <nearbem/acoustic_problem.h>

#include "base/kernels/curved_geometry.h"
#include "integrator/tiles/face.h"

namespace dealii
{
  template <int dim, int spacedim>
  class Triangulation;
}

namespace nearbem
{
  struct Mappings;
}

namespace nearbem::internal
{
  inline constexpr std::array<double Vec3::*, 3> axes{{&Vec3::x, &Vec3::y, &Vec3::z}};

  struct MeshCell
  {
    unsigned int size = 0;
    /// In order round the normal.
    std::array<unsigned int, 4> vertices{};
    BoundaryCondition condition;
    dealii::types::material_id material_id = 0;
    /// Among the triangulation's active cells.
    unsigned int index = 0;
    unsigned int shell = 0;
  };

  inline bool prescribes_pressure(const BoundaryCondition &condition)
  {
    return condition.kind == BoundaryCondition::soft ||
           condition.kind == BoundaryCondition::pressure;
  }

  inline bool operator==(const BoundaryCondition &a, const BoundaryCondition &b)
  {
    return a.kind == b.kind && (a.value == b.value || a.kind <= BoundaryCondition::soft);
  }

  /// Two cells that meet.
  struct CellEdge
  {
    static constexpr unsigned int on_a_plane = -1;

    /// As the first cell runs.
    unsigned int from, to;
    unsigned int cell;
    unsigned int other;
  };

  /// A connected part of the surface. It is closed, or ends on planes.
  struct Shell
  {
    Box box;
    /// Of a sphere about its middle that holds it, with its images in the planes that it ends on.
    double radius = 0;
    /// What it encloses: positive if that is solid, and negative if it is fluid.
    double volume = 0;
    /// For each plane of the problem.
    std::array<bool, 3> ends_on{};
    unsigned int first_cell = 0;
  };

  class Surface
  {
  public:
    /// `mapping` may be null.
    Surface(const dealii::Triangulation<2, 3> &triangulation,
            const Mappings *mapping,
            std::shared_ptr<const CurvedGeometry> curved,
            AcousticProblem problem);

    Corners corners(const MeshCell &cell) const;

    /// Each edge once. The cells are numbered as in the list. Throws ExcInvalidMesh unless they
    /// form closed and oriented shells.
    std::vector<CellEdge> edges_of(const std::vector<MeshCell> &list) const;

    bool on_plane(const Vec3 &point, const SymmetryPlane &plane) const;

    /// Whether a point is more than `slack`, and more than rounding, behind a plane.
    bool behind_a_plane(const Vec3 &point, double slack = 0) const;

    /// Whether a unit vector points out of the fluid through a plane.
    bool leaves_through_a_plane(const Vec3 &direction) const;

    AcousticProblem problem;
    std::vector<Vec3> vertices;
    std::vector<MeshCell> cells;
    std::vector<Shell> shells;
    /// What a mapping makes of each cell. Empty if all have straight edges.
    std::vector<Face> mapped_faces;
    std::shared_ptr<const CurvedGeometry> curved;
    double longest_edge = 0;
    /// Points nearer than this to the surface are on it.
    double contact_distance = 0;

  private:
    void read(const dealii::Triangulation<2, 3> &triangulation, const Mappings *mapping);
    void check_curved() const;
    void check_planes();
    void find_shells();

    /// For each plane, 1 if the fluid has the larger coordinates and -1 if the smaller.
    std::vector<double> fluid_sides;
  };

  inline Vec3 middle_of(const Box &box)
  {
    return 0.5 * Vec3{box.low[0] + box.high[0], box.low[1] + box.high[1], box.low[2] + box.high[2]};
  }

  std::string name_of(const SymmetryPlane &plane);
} // namespace nearbem::internal
