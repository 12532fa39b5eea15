// The entries of a whole operator, a tile at a time.
#pragma once

#include <nearbem/operator_blocks.h>

#include "base/vec.h"

#include <deal.II/base/index_set.h>

#include <functional>

namespace nearbem::internal
{
  using TileIndices = dealii::ArrayView<const unsigned int>;

  /// Calls consume(rows, columns, entries) on tiles that do not depend on the number of threads.
  /// The tiles of the same rows come in turn, from one thread.
  void
  for_each_tile(const OperatorBlocks &blocks,
                const dealii::IndexSet &rows,
                const std::function<void(const TileIndices &, const TileIndices &, const Complex *)>
                    &consume);

  template <typename Number>
  Number to_number(const Complex &value)
  {
    if constexpr (std::is_same_v<Number, double>)
    {
      AssertThrow(
          value.imag() == 0,
          ExcBadInput(
              "The operator or the function is complex, and the result was asked for in real "
              "numbers. Use std::complex<double>, or k = 0."));
      return value.real();
    }
    else
      return value;
  }

} // namespace nearbem::internal
