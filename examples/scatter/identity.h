// What tells the results of one case from those of another.
#pragma once

#include "scatter/case.h"

namespace examples
{
  /// The text of case.txt: the format's version, and all that the results depend on. It is compared
  /// as text, so a later version must still write this form for a case that this one can express.
  std::string identity(const Case &run);
} // namespace examples
