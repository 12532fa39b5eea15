// The potentials of a user's function on one cell.
#pragma once

#include "adapters/cell_integrator.h"
#include "adapters/function_pieces.h"

namespace nearbem::internal
{
  /// Each thread needs its own.
  class FunctionIntegrator
  {
  public:
    FunctionIntegrator(SurfaceFunction function,
                       const IntegralSettings &settings,
                       const CellIntegrator::Options &options);

    /// All that does not depend on the points.
    struct Plan
    {
      std::vector<FunctionPiece> pieces;
      std::vector<CellIntegrator::Plan> of_pieces;
    };

    /// The cell must have its map.
    void make_plan(const SurfaceCell &cell,
                   Plan &plan,
                   const std::optional<Vec2> &avoided = std::nullopt);

    /// The points have been checked.
    void evaluate(const SurfaceCell &cell, const Plan &plan, const PointList &points);

    const SurfaceFunction function;

    /// As in a PointBatch, with the function's components for the shape functions.
    std::vector<std::uint32_t> slots;
    std::vector<ValueGroup> values;
    std::vector<bool> used_closed_form;

  private:
    /// Sets the results of the points from number `first`.
    void sum_pieces(const Plan &plan, const PointList &points, std::size_t first);

    UpTo up_to;
    double fit_tolerance;
    CellIntegrator integrator;
    CurvedRule locator;
    Plan about_point;
  };
} // namespace nearbem::internal
