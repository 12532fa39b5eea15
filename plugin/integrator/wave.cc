#include "integrator/wave.h"

#include "integrator/flat/expansion.h"

namespace nearbem::internal
{
  namespace
  {
    /// Writes cos(pi f) for parity 0, and sin(pi f) / f for parity 1. Returns the number of terms.
    unsigned int half_turn_series(const int parity,
                                  const long double tolerance,
                                  std::array<double, Wave::most_terms> &series)
    {
      const long double wide_pi = std::acos(-1.L);
      WidePolynomial taylor{parity == 1 ? wide_pi : 1};
      for (int n = 2 + parity; n < 26; n += 2)
        taylor.push_back(taylor.back() * (-wide_pi * wide_pi / (n * (n - 1))));

      const WidePolynomial economised = economise(taylor, 0.25L, tolerance);
      for (std::size_t n = 0; n < economised.size(); ++n)
        series.at(n) = static_cast<double>(economised[n].real());
      return static_cast<unsigned int>(economised.size());
    }
  } // namespace

  Wave::Wave(const Complex wavenumber, const double tolerance)
    : k(wavenumber)
    , k_squared(k * k)
    , half_turns(k.real() / pi)
    , farthest(0x1p50 / std::max(std::abs(half_turns), 1e-200))
  {
    // The kernels have loops of 5, 7 and 9 terms, which err by these amounts.
    const double allowed = tolerance >= 1e-6 ? 4.8e-8 : (tolerance >= 2e-11 ? 8e-13 : 1e-17);
    n_terms = std::max(half_turn_series(0, allowed, cosine), half_turn_series(1, allowed, sine));
  }
} // namespace nearbem::internal
