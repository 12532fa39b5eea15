// A block as a product U V^T, from a few of its rows and columns.
#pragma once

#include "algebra/kernels/panel.h"

#include <array>
#include <functional>

namespace nearbem::internal
{
  /// Adaptive cross approximation with partial pivoting. One object serves many blocks in turn.
  class CrossApproximation
  {
  public:
    /// Writes row `index` of the block if `side` is 0, and column `index` if it is 1.
    using Line = std::function<void(unsigned int side, std::size_t index, Complex *line)>;

    /// To a relative error in the Frobenius norm. Fails if the rank is high, or the factors would
    /// be no smaller than the block.
    bool approximate(std::size_t n_rows, std::size_t n_columns, const Line &line, double tolerance);

    /// Lowers the rank as far as a further relative error of `tolerance` allows.
    void recompress(double tolerance);

    /// U for side 0 and V for side 1.
    Panel factor(const unsigned int side) const
    {
      return Panel::of(sides[side].factor.data(), sides[side].n_groups, rank);
    }

  private:
    /// The rows or the columns.
    struct Dimension
    {
      ValueGroup *column(const std::size_t l) { return &factor[l * n_groups]; }

      std::size_t size = 0;
      std::size_t n_groups = 0;
      GroupVector factor;
      /// The inner products of the factor's columns: the upper triangle, by columns.
      std::vector<Complex> gram;
      /// 1 for a line that has not been looked at, or else 0.
      std::vector<double> unused;
      /// For each line, the sum of the squares of the residuals that have been seen in it.
      std::vector<double> covered;
    };

    /// Puts the residual of a line in the next column of the other side's factor.
    void residual(unsigned int side, std::size_t index);

    /// Completes the cross through the line whose residual was just taken. Returns its squared
    /// norm.
    double add_cross(unsigned int side, std::size_t &next_index);

    /// An unused line of a kind that the crosses may have missed, or the size if there is none.
    std::size_t suspect(unsigned int side, bool least_covered);

    const Line *source = nullptr;
    std::array<Dimension, 2> sides;
    std::size_t rank = 0;
    double norm_squared = 0;
    std::vector<Complex> buffer;
    std::vector<Complex> coefficients;
    std::array<std::vector<Complex>, 4> small;
    GroupVector transformed;
  };
} // namespace nearbem::internal
