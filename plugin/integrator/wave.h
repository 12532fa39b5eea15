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

    static constexpr unsigned int most_terms = 9;

    Complex k;
    Complex k_squared;
    /// Re k / pi. A phase in half turns is reduced exactly, however large it is.
    double half_turns;
    /// No digit of the phase is left at this distance, and it is held there.
    double farthest;
    /// For |f| <= 1/2, cos(pi f) and sin(pi f) / f as economised polynomials in f^2.
    unsigned int n_terms = 0;
    std::array<double, most_terms> cosine{};
    std::array<double, most_terms> sine{};
  };
} // namespace nearbem::internal
