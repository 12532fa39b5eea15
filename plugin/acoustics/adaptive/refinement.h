// From the residual to a better tiling.
#pragma once

#include "acoustics/adaptive/nodal_field.h"
#include "acoustics/adaptive/sharp_sides.h"

namespace nearbem::internal
{
  /// What a cell adds to the difference between the levels, and how smooth the solution is on it.
  struct Indicator
  {
    /// For lack of nodes along u and along v.
    std::array<double, 2> shares{};
    /// In each direction, by which the solution's highest coefficients fall with the degree.
    std::array<double, 2> decays{};
  };

  /// The error in a result is the adjoint solution times the residual. So a cell is charged with
  /// what its residual does to the results, however a resonance magnifies that and wherever it
  /// shows.
  std::vector<Indicator> indicators_of(const NodalSpace &space,
                                       const std::vector<Complex> &solution,
                                       const std::vector<Complex> &residual,
                                       const std::vector<Complex> &adjoint);

  class Refiner
  {
  public:
    Refiner(const Boundary &boundary,
            const SharpSides &sides,
            const Tiling &tiling,
            std::vector<Indicator> indicators,
            double k_modulus);

    /// The error of the finer level over the difference between the levels.
    double remaining_error() const;

    /// Refines all but the directions that add up to the fraction `left` of the error.
    Tiling refined(double left) const;

    /// Lowers the degrees of the directions that add least, up to the fraction `spare` of the
    /// error.
    Tiling coarsened(double spare) const;

  private:
    /// The largest share below which the shares add up to no more than a fraction of all.
    double threshold(double fraction) const;

    /// Whether the solution is singular at an end, as far as the cell's degree can tell.
    bool is_singular(const TilingCell &cell,
                     unsigned int direction,
                     unsigned int end,
                     double decay) const;

    void refine(TilingCell cell, unsigned int direction, double decay, Tiling &parts) const;

    const Boundary &boundary;
    const SharpSides &sides;
    const Tiling &tiling;
    std::vector<Indicator> indicators;
    double k_modulus;
  };
} // namespace nearbem::internal
