#include "least_squares.h"

#include <limits>

namespace testing
{
  namespace
  {
    WideComplex product_from_row(const std::size_t first, const WideColumn &a, const WideColumn &b)
    {
      WideComplex sum = 0;
      for (std::size_t row = first; row < a.size(); ++row)
        sum += std::conj(a[row]) * b[row];
      return sum;
    }

    Real length_from_row(const std::size_t first, const WideColumn &a)
    {
      return std::sqrt(product_from_row(first, a, a).real());
    }
  } // namespace

  WideColumn least_squares(std::vector<WideColumn> columns, WideColumn target)
  {
    // One more row for each column carries the penalty, and so the rank is full without pivoting.
    const std::size_t n_rows = target.size();
    const std::size_t n = columns.size();
    target.resize(n_rows + n);
    for (std::size_t j = 0; j < n; ++j)
    {
      columns[j].resize(n_rows + n);
      columns[j][n_rows + j] =
          10 * std::numeric_limits<Real>::epsilon() * length_from_row(0, columns[j]);
    }

    // Householder's reflections avoid the normal equations, which would square the condition.
    WideColumn diagonal(n);
    for (std::size_t j = 0; j < n; ++j)
    {
      WideColumn &mirror = columns[j];
      diagonal[j] = -length_from_row(j, mirror) * std::exp(WideComplex(0, std::arg(mirror[j])));
      mirror[j] -= diagonal[j];
      const Real scale = 2 / product_from_row(j, mirror, mirror).real();
      for (std::size_t later = j + 1; later <= n; ++later)
      {
        WideColumn &column = later < n ? columns[later] : target;
        const WideComplex share = scale * product_from_row(j, mirror, column);
        for (std::size_t row = j; row < column.size(); ++row)
          column[row] -= share * mirror[row];
      }
    }

    target.resize(n);
    for (std::size_t j = n; j-- > 0;)
    {
      target[j] /= diagonal[j];
      for (std::size_t row = 0; row < j; ++row)
        target[row] -= target[j] * columns[j][row];
    }
    return target;
  }
} // namespace testing
