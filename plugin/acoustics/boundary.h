// The surface of an acoustic problem, with its normals into the fluid.
#pragma once

#include <nearbem/acoustic_problem.h>

#include "assembly/side.h"

#include <deal.II/grid/tria.h>

namespace nearbem::internal
{
  class Boundary
  {
  public:
    /// Checks both the problem and the surface.
    Boundary(const dealii::Triangulation<2, 3> &triangulation, AcousticProblem acoustic_problem);

    std::size_t size() const { return triangles.size(); }
    Corners corners(std::size_t cell) const;

    /// A point of the surface.
    struct Contact
    {
      unsigned int cell;
      std::array<double, 3> barycentric;
      double distance;
    };

    /// The nearest point of the surface, if there is one within `reach`.
    std::optional<Contact> nearest(const Vec3 &point, double reach) const;

    /// Whether a point, or with `is_direction` a direction, leaves the fluid through a plane.
    bool behind_a_plane(const Vec3 &point, bool is_direction = false) const;

    bool on_a_soft_plane(const Vec3 &point) const;

    AcousticProblem problem;
    std::vector<Vec3> vertices;
    std::vector<std::array<unsigned int, 3>> triangles;
    /// For each cell.
    std::vector<BoundaryCondition> conditions;
    std::vector<Mirror> mirrors{Mirror()};
    /// The middle of the bounding box, and the distance from it to the farthest vertex.
    Vec3 centre;
    double radius = 0;
    /// The same for the surface together with its images.
    double radius_with_images = 0;
    double longest_edge = 0;
    double volume = 0;
    /// Points nearer than this to the surface are on it.
    double contact_distance = 0;
    unsigned int n_shells = 0;

  private:
    void read(const dealii::Triangulation<2, 3> &triangulation);
    void add_planes();
    void check_closed();
    bool on_plane(const Vec3 &point, const SymmetryPlane &plane) const;

    /// For each plane, 1 if the fluid has the larger coordinates and -1 if the smaller.
    std::vector<double> fluid_sides;
    std::optional<ClusterTree> tree;
  };
} // namespace nearbem::internal
