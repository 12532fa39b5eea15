#include "integrator/line_rules.h"

#include <utility>

namespace nearbem::internal
{
  LineRule::LineRule(std::vector<double> rule_points, std::vector<double> rule_weights)
    : points(std::move(rule_points))
    , weights(std::move(rule_weights))
  {
    // The rule itself integrates (f(t) - f(0) - f'(0) t) / t^2. The finite part of 1 / t^2 is -1,
    // that of 1 / t is 0, and Lagrange's polynomials extrapolate f and its slope to t = 0.
    long double of_value = 1;
    long double of_slope = 0;
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const long double t = points[q];
      of_value += weights[q] / (t * t);
      of_slope += weights[q] / t;
    }
    for (std::size_t q = 0; q < points.size(); ++q)
    {
      const long double t = points[q];
      long double value = t * t;
      long double rate = 0;
      for (std::size_t other = 0; other < points.size(); ++other)
        if (other != q)
        {
          value *= points[other] / (points[other] - t);
          rate -= 1.L / points[other];
        }
      finite_part_weights.push_back(
          static_cast<double>(weights[q] - value * (of_value + rate * of_slope)));
    }
  }
} // namespace nearbem::internal
