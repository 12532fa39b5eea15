// The Galerkin entries of two close cells, for any shape and degree.
#pragma once

#include "assembly/kernels/cones.h"
#include "assembly/kernels/local_matrix.h"
#include "integrator/curved/node_pairs.h"
#include "integrator/curved/parameter_nodes.h"

namespace nearbem::internal
{
  /// The terms in which the error of a pair of cells is promised.
  struct PairScale
  {
    PairScale(const SurfaceCell &a, const SurfaceCell &b, double k_modulus);

    /// A A' / (4 pi r), where r is the largest distance between the cells.
    double single_layer;
    /// What each derivative of G multiplies that by.
    double derivative;
    /// At most the product of the largest surface curls of the two cells' functions.
    double curls;
  };

  /// Gauss rules on the cones, whose orders come from the geometry and are then raised until two
  /// rules agree. Each thread needs its own.
  class ConePair
  {
  public:
    ConePair(const LineRules &lines, const Complex &wavenumber, double tolerance);

    /// Adds the entries to `result`. If find_cones() finds none, or the cells come too near each
    /// other away from the cones' tips, it returns false, and `result` is to be discarded.
    bool integrate(const SurfaceCell &test,
                   const Weights &test_weights,
                   const SurfaceCell &trial,
                   const Weights &trial_weights,
                   LocalMatrix &result);

  private:
    using Orders = std::array<unsigned int, 4>;

    /// For each direction, the Bernstein ellipse of the nearest singularity.
    std::array<double, 4> ellipses(const Cone &cone) const;

    /// Halves the cones until no singularity is near, and fills `orders`. It may give up.
    bool choose_orders();

    void
    sum(const PairKernel &kernel, const Cone &cone, const Orders &n, std::vector<Complex> &entries);
    void flush(const PairKernel &kernel);

    const LineRules &lines;
    double tolerance;
    Wave wave;
    /// The same points with weights of 1, because only one side of a pair takes the weight.
    LineRules unweighted;

    std::array<const SurfaceCell *, 2> cells{};
    std::vector<Cone> cones;
    std::vector<Orders> orders;
    std::array<ParameterNodes, 2> parameters;
    std::array<Nodes, 2> nodes;
    std::vector<ValueGroup> sums;
    std::vector<Complex> coarse;
    std::vector<Complex> fine;
  };
} // namespace nearbem::internal
