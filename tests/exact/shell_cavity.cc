#include "interior.h"

#include "support/wide.h"

#include <stdexcept>

namespace testing
{
  ExactField shell_cavity(const Complex k,
                          const double inner_radius,
                          const double outer_radius,
                          const Complex inner_flux)
  {
    if (!(inner_radius > 0 && outer_radius > inner_radius))
      throw std::invalid_argument("The radii of a shell must be positive and increase");

    // r p solves the wave equation on a line. This is the solution with dp/dr = 0 on the outer
    // sphere, and its slope.
    const auto standing = [q = WideComplex(k), b = Real(outer_radius)](const Real r) {
      const WideComplex sine = std::sin(q * (r - b));
      const WideComplex cosine = std::cos(q * (r - b));
      const WideComplex p = (q * b * cosine + sine) / r;
      return std::array{p, (q * (cosine - q * b * sine) - p) / r};
    };
    const WideComplex amplitude = WideComplex(inner_flux) / standing(inner_radius)[1];
    return {[=](const Xyz &x) { return Complex(amplitude * standing(norm(Wide(x)))[0]); }, {}};
  }
} // namespace testing
