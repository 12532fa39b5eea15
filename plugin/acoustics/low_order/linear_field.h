// A field that is linear on each flat triangle.
#pragma once

#include "acoustics/low_order/linear_space.h"
#include "acoustics/surface_field.h"

namespace nearbem::internal
{
  /// Its pieces are the boundary's faces, which are its cells.
  class LinearField : public SurfaceField
  {
  public:
    LinearField(std::shared_ptr<const LinearSpace> space,
                const Complex &wavenumber,
                const Traces &traces);

    std::size_t n_pieces() const override { return space->n_cells(); }
    Piece piece(const std::size_t index) const override
    {
      return {static_cast<unsigned int>(index), {}, {{1, 1}}};
    }
    Box box_of(const std::size_t cell) const override
    {
      return space->boundary->faces.shapes[cell]->box;
    }
    std::size_t piece_at(const Contact &contact) const override { return contact.face; }
    FieldValue value(std::size_t cell, const Vec2 &at) const override;
    void for_each_node(const std::vector<std::size_t> &cells,
                       Rule rule,
                       const Visit &visit) const override;
    std::vector<Complex> potential(const std::vector<Vec3> &points,
                                   const std::optional<Vec3> &direction,
                                   const Progress &progress) const override;
    double tolerance() const override { return std::max(space->setup->settings.tolerance, 1e-12); }

  private:
    Complex flux(std::size_t cell, const Barycentric &at) const;

    std::shared_ptr<const LinearSpace> space;
    Complex wavenumber;
    /// At each corner of each cell. Collocation's constants keep their means and are given a slope
    /// from their neighbours, without which the field just above a cell would be off by half the
    /// pressure's change across it.
    std::vector<Complex> pressures;
    /// For each shape function of each cell.
    std::vector<Complex> fluxes;
  };
} // namespace nearbem::internal
