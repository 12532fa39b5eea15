// The sides of the faces at which the field is singular.
#pragma once

#include "acoustics/adaptive/tiling.h"

namespace nearbem::internal
{
  enum class Sharpness : unsigned char
  {
    smooth,
    /// A blunt crease or a valley, or a side that only ends at a sharp edge.
    weak,
    /// A ridge of the solid, or a change of the condition.
    strong
  };

  class SharpSides
  {
  public:
    explicit SharpSides(const Boundary &boundary);

    /// Of the low (0) or the high (1) end of a cell in a direction.
    Sharpness of(const TilingCell &cell, unsigned int direction, unsigned int end) const;

  private:
    struct Marks
    {
      /// By direction and end.
      std::array<std::array<Sharpness, 2>, 2> sides{};
      /// By the end in u and the end in v: whether a strong edge meets that corner.
      std::array<std::array<bool, 2>, 2> corners{};
    };

    std::vector<Marks> faces;
  };
} // namespace nearbem::internal
