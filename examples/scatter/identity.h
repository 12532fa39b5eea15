// The text of case.txt: all that the results depend on.
#pragma once

#include "scatter/case.h"

namespace examples
{
  /// Format 2 added columns to summary.csv, further tables, and the adaptive formulation.
  inline constexpr unsigned int results_format = 2;

  std::string identity(const Case &run, unsigned int format);

  /// Whether the output folder holds this very case in format 1. A sweep of that format that names
  /// no formulation was begun by collocation, so the run then changes to that. Only the first
  /// process looks, and `agree` tells the others.
  bool continues_format_1(Case &run, bool is_first, const std::function<bool(bool)> &agree);
} // namespace examples
