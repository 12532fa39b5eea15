#pragma once

#include <stdexcept>

namespace examples
{
  /// A failure that a change of input would avoid. The programs print it and exit with status 2.
  struct BadInput : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };
} // namespace examples
