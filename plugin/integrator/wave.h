// What the vectorised kernels need to know about exp(ikR).
#pragma once

#include "base/vec.h"

#include <array>

namespace nearbem::internal
{
  struct Wave
  {
    /// The polynomials are as short as an error of `tolerance` in exp(ikR) allows.
    Wave(Complex wavenumber, double tolerance);

    static constexpr unsigned int short_series = 6;
    static constexpr unsigned int long_series = 9;

    Complex k;
    /// Re k / pi. A phase in half turns is reduced exactly, however large it is.
    double half_turns;
    /// For |f| <= 1/2, cos(pi f) and sin(pi f) / f as economised polynomials in f^2.
    unsigned int n_terms;
    std::array<double, long_series> cosine{};
    std::array<double, long_series> sine{};
  };
} // namespace nearbem::internal
