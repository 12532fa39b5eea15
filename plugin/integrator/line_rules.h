// Gauss rules on an interval. They come from deal.II, and are passed in.
#pragma once

#include <vector>

namespace nearbem::internal
{
  /// A rule on [0, 1].
  struct LineRule
  {
    LineRule() = default;
    LineRule(std::vector<double> points, std::vector<double> weights);

    std::vector<double> points;
    std::vector<double> weights;

    /// For an integrand f(t) / t^2 with a smooth f: the weights on its values that give Hadamard's
    /// finite part. With n points they are exact only for an f of degree n - 1, and they magnify
    /// the rounding of f by up to n^4.
    std::vector<double> finite_part_weights;
  };

  inline constexpr unsigned int max_line_points = 24;

  /// Entry n has n points, up to max_line_points.
  using LineRules = std::vector<LineRule>;
} // namespace nearbem::internal
