// deal.II's quadrature rules, as the integrator takes them.
#pragma once

#include "integrator/triangle_rules.h"

namespace dealii
{
  template <int dim>
  class Quadrature;
}

namespace nearbem::internal
{
  /// The rules of Witherden and Vincent as far as they go, then Duffy's.
  std::shared_ptr<const RuleLadder> default_triangle_rules(unsigned int shape_degree);

  /// A user's rules, after checks, or the default ones if there are none.
  std::shared_ptr<const RuleLadder> triangle_rules(const std::vector<dealii::Quadrature<2>> &rules,
                                                   unsigned int shape_degree);

  /// A rule on [0, 1].
  struct LineRule
  {
    std::vector<double> points;
    std::vector<double> weights;
  };

  inline constexpr unsigned int max_line_points = 24;

  /// QGauss<1>(n), for n from 1 to max_line_points.
  const LineRule &gauss_line(unsigned int n);
} // namespace nearbem::internal
