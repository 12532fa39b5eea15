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

  /// The Krylov vectors of at least and at most this many iterations are kept.
  inline constexpr unsigned int shortest_restart = 50;
  inline constexpr unsigned int longest_restart = 400;

  /// Belos reserves two real columns of length 2 n for each iteration. Only one is written.
  inline double krylov_bytes(const std::size_t n)
  {
    return 2. * sizeof(Complex) * static_cast<double>(n);
  }

  /// What the preconditioner and the shortest restart take, on all processes together.
  inline double solve_bytes(const std::size_t n, const double tolerance)
  {
    return static_cast<double>(n * BlockJacobi::block_size) * bytes_per_entry(tolerance) +
           (shortest_restart + 20) * krylov_bytes(n) / 2;
  }

  struct SolveSettings
  {
    double tolerance;
    unsigned int max_iterations;
    Progress progress{};
    /// What each process may take beyond solve_bytes(), for longer restarts.
    double spare_bytes = HUGE_VAL;
    /// The length of the first cycle. Each further one is four times as long.
    unsigned int first_restart = shortest_restart;
    /// Whether x holds a first guess. The tolerance is relative to b either way.
    bool from_guess = false;
    /// Whether the system is that of the matrix's transpose.
    bool transposed = false;
    /// Whether a solve that runs out of iterations returns what it has, instead of throwing.
    bool best_effort = false;
  };

  void check_solver_tolerance(double tolerance);

  /// Collective. `b` and `x` are whole vectors in the original order. Throws ExcNotConverged.
  SolveReport solve_by_gmres(const StoredMatrix &matrix,
                             const BlockJacobi &preconditioner,
                             const Complex *b,
                             Complex *x,
                             const SolveSettings &settings);
} // namespace nearbem::internal
