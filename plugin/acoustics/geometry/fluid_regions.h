// Which shells bound which connected fluid, and which region a point is in.
#pragma once

#include "acoustics/geometry/boundary.h"
#include "acoustics/setup.h"

namespace nearbem::internal
{
  class FluidRegions
  {
  public:
    FluidRegions(std::shared_ptr<const Surface> surface,
                 Faces::Choice choice,
                 std::shared_ptr<const Setup> setup);

    /// Where a point is.
    struct Place
    {
      static constexpr unsigned int none = -1;

      /// `none` in the solid and behind a plane.
      unsigned int region = none;
      /// If it is on that region's boundary.
      std::optional<Contact> contact;
    };

    /// Collective. The points are on the mesh's side of the planes of symmetry. With `forgiving`, a
    /// point up to 1e-6 of a region's size behind its boundary is on it, as one of the surface may
    /// be that was written with six or seven digits.
    std::vector<Place> locate(const std::vector<Vec3> &points, bool forgiving = false) const;

    /// Collective. The sources of each region. Throws ExcBadInput for any that is in none.
    std::vector<Sources> share_out(const Sources &sources) const;

    const std::shared_ptr<const Surface> surface;
    const std::shared_ptr<const Setup> setup;
    /// In an exterior problem the first is the one that reaches to infinity.
    std::vector<std::shared_ptr<const Boundary>> boundaries;

  private:
    /// For points that are not on the boundary.
    std::vector<bool> are_within(const Boundary &boundary, const std::vector<Vec3> &points) const;
  };
} // namespace nearbem::internal
