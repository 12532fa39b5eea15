// The Green's function and its relatives as power series in the distance, in a cell's local units.
#pragma once

#include "integrator/flat/expansion.h"

namespace nearbem::internal
{
  inline constexpr unsigned int max_terms = Expansion::capacity + 6;

  /// 1 / n. High degrees take the powers of R beyond those of the series.
  inline constexpr auto reciprocal = [] {
    std::array<double, 2 * std::size_t{Expansion::capacity}> table{};
    for (unsigned int n = 1; n < table.size(); ++n)
      table[n] = 1. / n;
    return table;
  }();

  /// The real and imaginary parts of the coefficients with index q. Each goes with the power of R
  /// given, and the gradient in the plane of each function is rho times the one above it.
  struct RadialTerm
  {
    double H[2];  // q - 3: G'(R) / R
    double G[2];  // q - 1
    double F[2];  // q + 1
    double F2[2]; // q + 3
  };

  struct RadialSeries
  {
    /// `phase` is |k| times the unit of length. Nothing is done if both are those of the last call.
    void set(const Expansion &expansion, const double phase)
    {
      if (&expansion == source && phase == source_phase)
        return;
      source = &expansion;
      source_phase = phase;
      size = expansion.size;
      double factor = 1 / (4 * pi);
      for (unsigned int q = 0; q < size; ++q, factor *= phase)
      {
        const double re = factor * expansion.c[q].real();
        const double im = factor * expansion.c[q].imag();
        const double once = reciprocal[q + 1];
        const double twice = once * reciprocal[q + 3];
        terms[q] = {{(q - 1.) * re, (q - 1.) * im},
                    {re, im},
                    {once * re, once * im},
                    {twice * re, twice * im}};
      }
      std::fill_n(&terms[size], 5, RadialTerm{});
    }

    unsigned int size = 0;
    /// Zeros follow, so that one loop can serve all the functions.
    RadialTerm terms[max_terms]{};

  private:
    const Expansion *source = nullptr;
    double source_phase = 0;
  };
} // namespace nearbem::internal
