// A flat stand-in for a cell, in which it can be cut into pieces.
#pragma once

#include "integrator/curved/curved_rule.h"
#include "integrator/node_sums.h"

namespace nearbem::internal
{
  /// A plane cell with straight edges is its own chart. That of any other is its tangent plane at
  /// the centre, in which the parameters are affine.
  class CellChart
  {
  public:
    explicit CellChart(const LineRules &lines)
      : locator(lines)
    {}

    /// The cell must last until the next call.
    void reinit(const SurfaceCell &new_cell);

    /// From the cell itself to a point.
    double distance_to(const Vec3 &point);

    /// Where another cell's corners lie in the chart, and how high above it.
    Corners outline_of(const Corners &other);

    /// The parameters of nodes in `plane` whose one weight is for the area there.
    void to_parameters(const Nodes &nodes, ParameterNodes &parameters);

    FlatCell plane;
    bool is_exact = true;

  private:
    const SurfaceCell *cell = nullptr;
    /// From the parameters to offsets from the plane's origin.
    const SquarePolynomial *map = nullptr;
    SquarePolynomial linearised;
    SquarePolynomial centred;
    CurvedRule locator;
  };
} // namespace nearbem::internal
