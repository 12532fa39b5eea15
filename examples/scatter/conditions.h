// The entries `body` and `condition`, with the tables and files that they name.
#pragma once

#include "scatter/case.h"

namespace examples
{
  /// For a case that has its mesh and its tones.
  void read_conditions(const Options &options, Case &run);
} // namespace examples
