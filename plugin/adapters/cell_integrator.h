// The potentials of any SurfaceCell at points.
#pragma once

#include "integrator/curved/curved_rule.h"
#include "integrator/flat/flat_integrator.h"
#include "integrator/flat/high_degree.h"

namespace nearbem::internal
{
  /// Gives flat cells with shape functions up to quadratics to their integrator. The others take
  /// tensor and polar rules, and near an affine cell the closed form for high degrees. Each thread
  /// needs its own.
  class CellIntegrator
  {
  public:
    struct Options
    {
      /// By the degree of the shape functions. deal.II's rules serve where there is none.
      std::array<std::shared_ptr<const RuleLadder>, 3> ladders;
      /// On a cell that is not flat, follow the shape functions with the same ones again,
      /// integrated against du dv. Their surface curls are combinations of those. For S and D only.
      bool with_parameter_measure = false;
    };

    CellIntegrator(const IntegralSettings &settings, Options options);

    /// The cell must last until the next reinit().
    void reinit(const SurfaceCell &cell);

    /// The points have been checked.
    void evaluate(const PointList &points);

    Complex
    value(const std::size_t point, const unsigned int shape, const unsigned int component) const
    {
      return results.value(point, shape * n_components(settings.up_to) + component);
    }

    bool used_closed_form(const std::size_t point) const
    {
      return flat != nullptr ? flat->used_closed_form(results, point)
                             : results.slots[point] < results.core_size;
    }

    /// For the last evaluation.
    std::size_t n_closed_form() const
    {
      return flat != nullptr ? flat->n_closed_form(results) : results.core_size;
    }

    const PointBatch &batch() const { return results; }

  private:
    void reinit_curved();
    void reinit_high_degree(const RegionEstimate &estimate);
    void evaluate_curved(const PointList &points);
    void evaluate_near(const Vec3 &offset, ValueGroup *values, std::size_t lane);
    void add_near(const ParameterNodes &nodes,
                  const SquarePolynomial &shapes,
                  const Vec2 &shape_origin,
                  ValueGroup *values,
                  std::size_t lane);
    void add_core(const CurvedRule::Core &core, ValueGroup *values, std::size_t lane);

    IntegralSettings settings;
    Options options;
    const SurfaceCell *cell = nullptr;
    PointBatch results;

    /// By the degree of the shape functions, made when first needed.
    std::array<std::unique_ptr<FlatIntegrator>, 3> flat_integrators;
    /// The one for the current cell, if that is flat.
    FlatIntegrator *flat = nullptr;

    /// For affine cells whose degree is too high for those, made when first needed.
    std::unique_ptr<HighDegreeForm> high_degree;
    /// The distance from the centre within which it serves the current cell.
    double core_radius = 0;

    Wave wave;
    Integrand integrand;
    unsigned int n_shapes = 0;
    Shells shells;
    SquarePolynomial centred;
    ParameterNodes parameters;
    /// By the number of points a side, built when first used on the current cell.
    std::array<Nodes, RegionEstimate::max_order + 1> gauss_nodes;
    CurvedRule near_rule;
    Nodes near_nodes;
    SquarePolynomial core_shapes;
  };
} // namespace nearbem::internal
