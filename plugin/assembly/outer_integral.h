// The integrals over a test cell of a source cell's potentials.
#pragma once

#include "adapters/cell_integrator.h"
#include "assembly/kernels/cell_chart.h"
#include "assembly/kernels/local_matrix.h"
#include "assembly/kernels/outer_pieces.h"

namespace nearbem::internal
{
  /// For any two cells that do not cross. One that is not flat must have its map, and `by_parts`
  /// both must.
  class OuterIntegral
  {
  public:
    /// The single layer, and the double layer or the hypersingular operator.
    using Layers = std::array<LocalMatrix, 2>;

    /// `settings` go up to the single or the double layer. `by_parts` goes with the first, and
    /// gives the hypersingular operator by Maue's identity.
    OuterIntegral(const IntegralSettings &settings, bool by_parts);

    /// The cell must last until the next call.
    void set_source(const SurfaceCell &cell);

    const Layers &integrate(const SurfaceCell &test);

    /// For the last integral.
    bool used_closed_form = false;

  private:
    /// A rectangle of a piece's unit square, before grading.
    struct Patch
    {
      std::size_t piece;
      Vec2 from;
      Vec2 to;
      /// In each direction, over the error that the whole integral may have.
      Vec2 error;
    };

    bool integrate_by_one_rule();
    void integrate_adaptively();

    /// Sets the errors of a patch, and its part of `patch_sums`.
    void integrate_patch(std::size_t index);

    /// Raises the patch's errors to those of the potentials times `measures`.
    void estimate_error(Patch &patch) const;

    void map_parameters();

    /// Sums over the nodes by test function, source function and layer.
    void sum_nodes(Complex *sums);
    void combine_sets(Complex *sums) const;
    std::size_t n_sums() const;

    IntegralSettings settings;
    bool by_parts;
    unsigned int n_layers;
    CellIntegrator inner;
    /// By the degree of the test functions.
    std::array<RuleTable, 3> rules;

    const SurfaceCell *source = nullptr;
    CellChart source_chart;
    const SurfaceCell *test = nullptr;
    CellChart test_chart;
    /// Whether the test functions come from the parameters. `test_shapes` is then the constant.
    bool by_map = false;
    FlatShapes test_shapes;
    /// What the error of each layer is measured against.
    std::array<double, 2> allowed{};

    Layers result{};
    std::vector<Vec3> points;
    std::vector<double> sorted_weights;
    std::vector<OuterPiece> pieces;
    std::vector<Patch> patches;
    std::vector<Complex> patch_sums;
    std::vector<Complex> set_sums;
    /// What multiplies the potentials at the nodes of a patch, but for the rule's weights.
    std::vector<double> measures;
    ParameterNodes parameters;
    Nodes chart_nodes;
    Nodes nodes;
  };
} // namespace nearbem::internal
