// Least squares in extended precision for columns that are close to dependent.
#pragma once

#include "support/wide.h"

#include <vector>

namespace testing
{
  using WideColumn = std::vector<WideComplex>;

  /// The weights of the combination of `columns` that is closest to `target`. Weights so large
  /// that their rounding errors would spoil the combination are penalised.
  WideColumn least_squares(std::vector<WideColumn> columns, WideColumn target);
} // namespace testing
