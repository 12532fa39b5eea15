// A rule on an interval for an integrand with known singularities in the complex plane.
#pragma once

#include "integrator/tiles/tile.h"

namespace nearbem::internal
{
  struct Singularities
  {
    void add(const Complex &place) { places[size++] = place; }

    unsigned int size = 0;
    std::array<Complex, 3> places;
  };

  /// Replaces `places` and `weights`. It takes the sinh substitution about the nearest singularity,
  /// and halves the result into panels until each needs no more points than there are rules for.
  /// The order is that for an interval of length 2.
  void graded_rule(const LineRules &rules,
                   const LineOrder &order,
                   double from,
                   double to,
                   Singularities singularities,
                   std::vector<double> &places,
                   std::vector<double> &weights);
} // namespace nearbem::internal
