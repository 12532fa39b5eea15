// deal.II's quadrature rules, as the integrator takes them.
#pragma once

#include "integrator/flat/triangle_rules.h"
#include "integrator/line_rules.h"
#include "integrator/tiles/tile_space.h"

namespace dealii
{
  template <int dim>
  class Quadrature;
}

namespace nearbem::internal
{
  /// The rules of Witherden and Vincent as far as they go, then Duffy's.
  std::shared_ptr<const RuleLadder> default_triangle_rules(unsigned int shape_degree);

  /// A user's rules, after checks.
  std::shared_ptr<const RuleLadder> triangle_rules(const std::vector<dealii::Quadrature<2>> &rules,
                                                   unsigned int shape_degree);

  /// QGauss<1> of each size.
  const LineRules &gauss_lines();

  /// The spaces of tiles, on the nodes of these rules.
  const TileSpaces &tile_spaces();
} // namespace nearbem::internal
