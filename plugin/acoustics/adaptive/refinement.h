// From each cell's share of the error to a better tiling.
#pragma once

#include "acoustics/adaptive/indicators.h"

namespace nearbem::internal
{
  /// Refines all but the directions that add up to the fraction `left` of the error.
  Tiling refined(const Boundary &boundary,
                 const SharpSides &sides,
                 const Tiling &tiling,
                 const std::vector<Indicator> &indicators,
                 double k_modulus,
                 double left);

  /// Lowers the degrees of the directions that add least, up to the fraction `spare` of the error.
  Tiling coarsened(Tiling tiling, const std::vector<Indicator> &indicators, double spare);
} // namespace nearbem::internal
