#pragma once

#include <nearbem/baffle.h>
#include <nearbem/symmetry_plane.h>

#include <optional>
#include <string>
#include <vector>

namespace nearbem
{
  /// What read_surface_mesh() needs to know of a surface that is not simply closed.
  struct MeshOptions
  {
    /// Metres per unit of the file.
    double scale = 1;

    /// The ground, walls and planes of symmetry. The surface may be open where it ends on one, and
    /// cells that lie in one are dropped.
    std::vector<SymmetryPlane> planes{};

    /// The surface may end on this too. Of a closed cabinet whose front lies in it, only what the
    /// listener's fluid touches is kept.
    std::optional<Baffle> baffle{};

    /// The patches that are sheets with fluid on both sides, by name or number, or "all".
    std::vector<std::string> thin{};
  };
} // namespace nearbem
