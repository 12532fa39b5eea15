// The integrals over a test cell of a source cell's potentials.
#pragma once

#include "adapters/cell_integrator.h"
#include "assembly/kernels/outer_pieces.h"

namespace nearbem::internal
{
  /// Both cells lie in planes, and have constant or linear shape functions.
  class OuterIntegral
  {
  public:
    /// Four shape functions, and on a cell that is not flat the same against du dv.
    static constexpr unsigned int max_shapes = 8;

    /// By test function and source function.
    using Matrix = std::array<std::array<Complex, max_shapes>, max_shapes>;
    /// The single and the double layer.
    using Layers = std::array<Matrix, 2>;

    /// `settings` go up to the single or the double layer. `with_parameter_measure` is as in
    /// CellIntegrator, for both cells.
    OuterIntegral(const IntegralSettings &settings, bool with_parameter_measure);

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

    unsigned int n_shapes(const SurfaceCell &cell) const;
    bool integrate_by_one_rule();
    void integrate_adaptively();

    /// Sets the errors of a patch, and its part of `patch_sums`.
    void integrate_patch(std::size_t index);

    /// Turns the weights of the constant into those of a quadrilateral's bilinear functions.
    void weigh_by_inverse_map();

    /// Sums over the nodes by test function, source function and layer.
    void sum_nodes(Complex *sums);
    std::size_t n_sums() const;

    IntegralSettings settings;
    bool with_parameter_measure;
    CellIntegrator inner;
    /// By the degree of the test functions.
    std::array<RuleTable, 3> rules;

    const SurfaceCell *source = nullptr;
    FlatCell source_plane;
    const SurfaceCell *test = nullptr;
    FlatCell test_plane;
    FlatShapes test_shapes;
    /// What the error of each layer is measured against.
    std::array<double, 2> allowed{};

    Layers result{};
    std::vector<Vec3> points;
    std::vector<double> sorted_weights;
    std::vector<OuterPiece> pieces;
    std::vector<Patch> patches;
    std::vector<Complex> patch_sums;
    SquarePolynomial centred;
    ParameterNodes parameters;
    Nodes nodes;
  };
} // namespace nearbem::internal
