// The linear system at one wavenumber.
//
// In the fluid p = p_inc + D p - S q, with q = dp/dn, and in the solid the same sum is zero. The
// equations say so for its limit on the surface plus a multiple of its normal derivative. On each
// cell either p is known, or q = g + lambda p.
#pragma once

#include "acoustics/incident.h"
#include "acoustics/solution.h"
#include "algebra/gmres.h"

namespace nearbem::internal
{
  class BurtonMiller
  {
  public:
    /// Computes no entry yet.
    BurtonMiller(std::shared_ptr<const Model> model, const Complex &wavenumber, bool compressed);

    BlockFunction entries(const std::shared_ptr<PairCounts> &counts = nullptr) const;

    AcousticSolver::Assembly assemble(const std::shared_ptr<const BlockLayout> &layout);

    /// With the values of the boundary conditions.
    Solution solve(const Sources &sources) const;

    /// With the boundary values that the field of the sources has, and no incident field.
    Solution solve_for(const Sources &sources) const;

    const Complex wavenumber;

  private:
    /// What is known of the field, and what that adds to the right-hand side.
    struct BoundaryData
    {
      Traces traces;
      std::vector<Complex> load;
    };

    /// `datum` gives p or g, whichever the cell prescribes, for a cell and a shape function.
    BoundaryData
    boundary_data(const std::function<Complex(std::size_t, unsigned int)> &datum) const;

    Solution solve(const BoundaryData &data, const Sources &sources) const;

    Complex lambda(std::size_t cell) const;

    std::shared_ptr<const Model> model;
    bool compressed;
    Model::Tolerances tolerances;
    Complex coupling;
    /// Where q is unknown, the unknown is q over this, so that all columns are of one size.
    double flux_unit;
    WeightedSide equations;
    std::optional<StoredMatrix> matrix;
    std::optional<BlockJacobi> preconditioner;
    BoundaryData prescribed;
  };
} // namespace nearbem::internal
