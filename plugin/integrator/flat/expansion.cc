#include "integrator/flat/expansion.h"

namespace nearbem::internal
{
  WidePolynomial
  economise(WidePolynomial polynomial, const long double range, long double tolerance)
  {
    while (!polynomial.empty())
    {
      // The monic Chebyshev polynomial of degree n on [0, range] is at most 2 (range / 4)^n.
      const int n = static_cast<int>(polynomial.size()) - 1;
      const long double height = n == 0 ? 1 : 2 * std::pow(range / 4, n);
      tolerance -= std::sqrt(std::norm(polynomial.back())) * height;
      if (tolerance < 0)
        break;
      std::complex<long double> term = polynomial.back();
      for (int j = n; j > 0; --j)
      {
        term *= -range * j * (2 * j - 1) / (2.L * (n + j - 1) * (n - j + 1));
        polynomial[j - 1] -= term;
      }
      polynomial.pop_back();
    }
    return polynomial;
  }

  Expansions::Expansions(const Complex wavenumber,
                         const double tolerance,
                         const unsigned int derivatives)
    : direction(wavenumber == 0. ? 0. : wavenumber / std::abs(wavenumber))
    , tolerance(tolerance)
    , derivatives(derivatives)
    , ranges{largest_range}
  {
    while (ranges.back() > 1e-4)
      ranges.push_back(ranges.back() * (ranges.back() > 0.1 ? 0.8 : 0.4));
    ladder.resize(ranges.size());
  }

  const Expansion &Expansions::covering(const double range)
  {
    std::size_t rung = 0;
    while (rung + 1 < ranges.size() && ranges[rung + 1] >= range)
      ++rung;
    if (ladder[rung].size == 0)
      ladder[rung] = generate(ranges[rung]);
    return ladder[rung];
  }

  Expansion Expansions::generate(const long double range) const
  {
    // With x = |k| R, the smooth part of the kernel is g(x) = (exp(ikR) - 1) / x. Differentiating
    // an economised polynomial would magnify its error, so the highest derivative that is needed
    // is economised, and the lower ones follow from it by integration.
    const std::complex<long double> exponent(-direction.imag(), direction.real());
    WidePolynomial taylor{1};
    for (long double last_term = 1; last_term > 1e-24L || taylor.size() <= derivatives + 1;)
    {
      const auto q = static_cast<long double>(taylor.size());
      taylor.push_back(taylor.back() * exponent / q);
      last_term *= range / q;
    }

    const auto falling_factorial = [this](const std::size_t n) {
      long double product = 1;
      for (unsigned int i = 1; i <= derivatives; ++i)
        product *= static_cast<long double>(n + i);
      return product;
    };
    const std::size_t n_exact = derivatives + 1;
    WidePolynomial derivative;
    for (std::size_t n = 0; n + n_exact < taylor.size(); ++n)
      derivative.push_back(taylor[n + n_exact] * falling_factorial(n));
    derivative =
        economise(derivative, range, tolerance / std::pow(range, static_cast<int>(n_exact)));

    Expansion expansion;
    expansion.size = direction == 0. ? 1 : static_cast<unsigned int>(n_exact + derivative.size());
    for (std::size_t q = 0; q < expansion.size; ++q)
      expansion.c.at(q) =
          q < n_exact ? taylor[q] : derivative[q - n_exact] / falling_factorial(q - n_exact);
    return expansion;
  }
} // namespace nearbem::internal
