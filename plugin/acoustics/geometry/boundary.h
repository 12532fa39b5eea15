// The boundary of one connected region of fluid.
#pragma once

#include "acoustics/geometry/faces.h"
#include "assembly/kernels/mirror.h"

namespace nearbem::internal
{
  /// No sound passes between regions, so each is solved as if the others were not there.
  class Boundary
  {
  public:
    /// `enclosure` is the shell round the region, or null if that reaches to infinity.
    Boundary(std::shared_ptr<const Surface> surface,
             std::vector<MeshCell> cells,
             const Shell *enclosure,
             Faces::Choice choice);

    const Face &face(const std::size_t index) const { return faces.shapes[index]->face; }
    const MeshCell &cell_of_face(const std::size_t index) const
    {
      return cells[faces.cells_of_faces[index]];
    }
    const Shell &shell_of(const MeshCell &cell) const { return surface->shells[cell.shell]; }

    /// The nearest point of the boundary, if there is one within `reach`.
    std::optional<Contact> nearest(const Vec3 &point, double reach) const;

    bool on_a_soft_plane(const Vec3 &point) const;

    /// Whether some cell has a velocity or a pressure that is not zero.
    bool is_driven() const;

    /// How firmly the equations fix a uniform pressure, from 0 to 1. In a sealed cavity only the
    /// fluid's compliance does, so at low frequencies every error in the matrix is divided by this.
    double compliance(const Complex &wavenumber) const;

    /// Whether the solid behind a cell is bounded, and so has resonances that the plain boundary
    /// integral equation takes for those of the fluid.
    bool has_a_body_behind(const MeshCell &cell) const { return shell_of(cell).volume > 0; }

    /// Of the body behind a cell, as far as its resonances go.
    double body_radius(const MeshCell &cell) const { return shell_of(cell).radius; }

    /// i omega rho: the gradient of the pressure over the velocity.
    Complex gradient_per_velocity(const Complex &wavenumber) const;

    /// Where the pressure is not prescribed, dp/dn is this times the pressure, plus a known part.
    Complex flux_per_pressure(const BoundaryCondition &condition, const Complex &wavenumber) const;

    /// The pressure if it is prescribed, or else that known part.
    Complex datum(const BoundaryCondition &condition, const Complex &wavenumber) const;

    const std::shared_ptr<const Surface> surface;
    const std::vector<MeshCell> cells;
    const Faces faces;
    /// Of the faces.
    const ClusterTree tree;
    const bool enclosed;
    /// Those that the region touches.
    std::vector<SymmetryPlane> planes;
    std::vector<Mirror> mirrors{Mirror()};
    /// The middle of the bounding box, and the distance from it to the farthest vertex.
    Vec3 centre;
    double radius = 0;
    /// Of the fluid, if it is enclosed.
    double volume = 0;
    /// Whether it is enclosed, and the pressure is prescribed nowhere.
    bool sealed = false;
    /// Points nearer than this to the boundary are on it.
    double contact_distance = 0;

  private:
    void add_plane(const SymmetryPlane &plane);
  };
} // namespace nearbem::internal
