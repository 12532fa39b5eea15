// The largest of some errors.
#pragma once

#include <cmath>

namespace testing
{
  /// Unlike std::max, it keeps a NaN, as infinity, so that no later value and no bound hides it.
  inline double worse(const double a, const double b)
  {
    return std::isnan(a) || std::isnan(b) ? HUGE_VAL : (a < b ? b : a);
  }
} // namespace testing
