// The solve: Belos's GMRES on the real form of a complex matrix.
#pragma once

#include "algebra/block_jacobi.h"

namespace nearbem::internal
{
  struct SolveReport
  {
    unsigned int iterations = 0;
    /// Of the preconditioned system, relative to its right-hand side, computed afresh.
    double residual = 0;
  };

  /// The Krylov vectors of this many iterations are kept at first, and four times as many after
  /// each restart, up to the second number.
  inline constexpr unsigned int first_restart = 50;
  inline constexpr unsigned int longest_restart = 400;

  /// Collective. `b` and `x` are whole vectors in the original order. Throws ExcNotConverged.
  SolveReport solve_by_gmres(const StoredMatrix &matrix,
                             const BlockJacobi &preconditioner,
                             const Complex *b,
                             Complex *x,
                             double tolerance,
                             unsigned int max_iterations,
                             const Progress &progress);
} // namespace nearbem::internal
