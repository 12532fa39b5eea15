// Economised polynomials for the exponential in the Green's function.
#pragma once

#include "base/vec.h"

#include <array>
#include <vector>

namespace nearbem::internal
{
  using WidePolynomial = std::vector<std::complex<long double>>;

  /// Lanczos's economisation: removes the highest power with a multiple of the Chebyshev polynomial
  /// on [0, range], again and again, while the change on that interval stays within `tolerance`.
  WidePolynomial economise(WidePolynomial polynomial, long double range, long double tolerance);

  /// exp(ikR) as the sum of c[q] (|k| R)^q for q < size, with c[0] = 1.
  struct Expansion
  {
    static constexpr unsigned int capacity = 40;

    unsigned int size = 0;
    std::array<Complex, capacity> c{};
  };

  /// The expansions for one wavenumber and tolerance, on a ladder of ranges. Each is generated
  /// when it is first asked for.
  class Expansions
  {
  public:
    /// The largest |k| R that is covered.
    static constexpr double largest_range = 8;

    /// The error in derivative m <= `derivatives` of exp(ikR) / R is below
    /// tolerance / r (1/r + |k|)^m for all R up to the end r of the range.
    Expansions(Complex wavenumber, double tolerance, unsigned int derivatives);

    /// The shortest expansion that holds for 0 <= |k| R <= range.
    const Expansion &covering(double range);

  private:
    Expansion generate(long double range) const;

    Complex direction;
    double tolerance;
    unsigned int derivatives;
    std::vector<double> ranges;
    std::vector<Expansion> ladder;
  };
} // namespace nearbem::internal
