#include <nearbem/printed_error_estimate.h>

#include "base/vec.h"

namespace nearbem
{
  double printed_error_estimate(const unsigned int Q,
                                const double r_min,
                                const double r_max,
                                const double z)
  {
    if (z == 0)
      return HUGE_VAL;
    const double r_mid = r_max / 2;
    const double R_mid = std::hypot(r_mid, z);
    const double cosine = r_mid / R_mid;
    const double sine = std::abs(z) / R_mid;
    // The paper divides by r-bar here, but its definition of t asks for r_mid.
    const double t = (r_mid - r_min) / r_mid;
    return std::sqrt(2 / (internal::pi * sine * (Q + 1.))) *
           std::pow(std::abs(t) * cosine, Q + 1.) / (R_mid * std::hypot((1 - t) * cosine, sine));
  }
} // namespace nearbem
