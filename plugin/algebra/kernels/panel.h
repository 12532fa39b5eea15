// Vectorised products with matrices that are stored by columns, in groups of eight real parts and
// eight imaginary parts. The arithmetic is in double precision whatever the storage.
#pragma once

#include "base/groups.h"

#include <vector>

namespace nearbem::internal
{
  using GroupVector = std::vector<ValueGroup>;

  inline Complex entry(const ValueGroup *vector, const std::size_t i)
  {
    return vector[i / group_size].get(i % group_size);
  }

  /// A view of a matrix.
  struct Panel
  {
    static Panel of(const ValueGroup *data, const std::size_t n_groups, const std::size_t n_columns)
    {
      return {data, n_groups, n_columns, false};
    }

    std::size_t bytes() const
    {
      return n_groups * n_columns * sizeof(ValueGroup) / (single_precision ? 2 : 1);
    }
    Complex operator()(std::size_t row, std::size_t column) const;

    const void *data = nullptr;
    /// In each column.
    std::size_t n_groups = 0;
    std::size_t n_columns = 0;
    bool single_precision = false;
  };

  /// y += P x
  void add_product(const Panel &P, const Complex *x, ValueGroup *y);

  /// y = P^T x, or P^T conj(x).
  void transposed_product(const Panel &P, const ValueGroup *x, bool conjugate, Complex *y);

  /// Copies `size` numbers and fills the last group with zeros.
  void to_groups(const Complex *from, std::size_t size, ValueGroup *to);

  /// Writes `factor` times the values as a panel of either precision.
  void store_scaled(
      const ValueGroup *from, std::size_t n_groups, double factor, bool single_precision, void *to);

  /// The largest modulus of a real or an imaginary part. NaN if any is not finite.
  double largest_part(const ValueGroup *values, std::size_t n_groups);

  /// Adds the squared moduli to `sums`, and returns the index at which the squared
  /// modulus times `allowed` is largest. Both arrays are padded like the values.
  std::size_t
  survey(const ValueGroup *values, std::size_t n_groups, const double *allowed, double *sums);
} // namespace nearbem::internal
