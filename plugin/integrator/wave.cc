#include "integrator/wave.h"

#include "integrator/expansion.h"

namespace nearbem::internal
{
  namespace
  {
    /// cos(pi f) for parity 0, and sin(pi f) / f for parity 1.
    std::array<double, Wave::long_series> half_turn_series(const int parity, const long double tolerance)
    {
      const long double wide_pi = std::acos(-1.L);
      WidePolynomial taylor{parity == 1 ? wide_pi : 1};
      for (int n = 2 + parity; n < 26; n += 2)
        taylor.push_back(taylor.back() * (-wide_pi * wide_pi / (n * (n - 1))));

      const WidePolynomial economised = economise(taylor, 0.25L, tolerance);
      std::array<double, Wave::long_series> series{};
      for (std::size_t n = 0; n < economised.size(); ++n)
        series.at(n) = static_cast<double>(economised[n].real());
      return series;
    }

    constexpr double short_series_error = 2.3e-10;
  } // namespace

  Wave::Wave(const Complex wavenumber, const double tolerance)
    : k(wavenumber)
    , half_turns(wavenumber.real() / pi)
    , n_terms(tolerance > 40 * short_series_error ? short_series : long_series)
    , cosine(half_turn_series(0, n_terms == short_series ? short_series_error : 1e-17L))
    , sine(half_turn_series(1, n_terms == short_series ? short_series_error : 1e-17L))
  {}
} // namespace nearbem::internal
