// The largest of some errors.
#pragma once

#include <cmath>
#include <complex>

namespace testing
{
  /// Unlike std::max, it keeps a NaN, as infinity, so that no later value and no bound hides it.
  inline double worse(const double a, const double b)
  {
    return std::isnan(a) || std::isnan(b) ? HUGE_VAL : (a < b ? b : a);
  }

  /// The largest modulus, by worse(). deal.II's linfty_norm() drops a NaN as std::max does.
  template <typename Range>
  double worst_of(const Range &errors)
  {
    double worst = 0;
    for (const auto &error : errors)
      worst = worse(worst, std::abs(error));
    return worst;
  }

  template <typename Matrix>
  double worst_entry(const Matrix &matrix)
  {
    double worst = 0;
    for (const auto &entry : matrix)
      worst = worse(worst, std::abs(entry.value()));
    return worst;
  }
} // namespace testing
