// What every exact solution returns. The time factor is exp(-i omega t), a unit plane wave is
// exp(ik d.x) and a unit monopole is exp(ikR) / (4 pi R). The wavenumber may have Im k > 0.
#pragma once

#include "support/reference.h"

#include <functional>

namespace testing
{
  struct ExactField
  {
    /// The total pressure, on the surface or anywhere in the fluid.
    std::function<Complex(const Xyz &)> pressure;

    /// F for a unit direction, where all but the incident plane wave tends to F exp(ikr) / r. It
    /// is empty for interior problems.
    std::function<Complex(const Xyz &)> far_field;
  };

  /// flux_weight dp/dn = pressure_weight p, with the normal pointing into the fluid.
  struct ExactWall
  {
    Complex flux_weight = 1;
    Complex pressure_weight = 0;
  };
} // namespace testing
