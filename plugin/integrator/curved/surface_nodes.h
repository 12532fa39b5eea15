// From nodes in the parameters to nodes on a curved surface, vectorised.
#pragma once

#include "integrator/curved/curved_rule.h"
#include "integrator/node_sums.h"

namespace nearbem::internal
{
  /// Replaces `nodes` by the padded images of `parameters`. The shape functions are evaluated at
  /// `shape_origin` plus the parameters. If `nodes` has twice as many shapes as `shapes`, the
  /// second half is weighted by du dv instead of the area element.
  void map_nodes(const ParameterNodes &parameters,
                 const SquarePolynomial &surface,
                 bool reversed,
                 const SquarePolynomial &shapes,
                 const Vec2 &shape_origin,
                 Nodes &nodes);
} // namespace nearbem::internal
