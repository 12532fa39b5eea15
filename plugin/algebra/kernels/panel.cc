#include "algebra/kernels/panel.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra/kernels/panel.cc"
#include <hwy/foreach_target.h>

#include "base/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace nearbem::internal::HWY_NAMESPACE
{
  using FloatTag = hn::Rebind<float, Tag>;

  /// Where a row is in a column, in real numbers.
  constexpr std::size_t place(const std::size_t row) { return 2 * row - row % group_size; }

  HWY_INLINE ComplexV read(const double *at) { return {load(at), load(at + group_size)}; }

  HWY_INLINE ComplexV read(const float *at)
  {
    return {hn::PromoteTo(Tag(), hn::LoadU(FloatTag(), at)),
            hn::PromoteTo(Tag(), hn::LoadU(FloatTag(), at + group_size))};
  }

  /// Calls action(constant width, first column) on the columns, four at a time while there are
  /// four.
  template <typename Action>
  HWY_INLINE void in_fours(const std::size_t n_columns, const Action &action)
  {
    std::size_t j = 0;
    for (; j + 4 <= n_columns; j += 4)
      action(std::integral_constant<std::size_t, 4>(), j);
    if (j + 2 <= n_columns)
      action(std::integral_constant<std::size_t, 2>(), std::exchange(j, j + 2));
    if (j < n_columns)
      action(std::integral_constant<std::size_t, 1>(), j);
  }

  /// Panels that follow each other in memory are read in turn. The processor's own prefetching
  /// loses track of the short columns.
  template <typename Number>
  HWY_INLINE void fetch_ahead(const Number *columns, const std::size_t width, const std::size_t row)
  {
    constexpr std::size_t distance = 4096;
    const auto *at = reinterpret_cast<const char *>(columns + 2 * width * row) + distance;
    if (n_lanes == group_size || row % group_size == 0)
      for (std::size_t line = 0; line < 2 * width * group_size * sizeof(Number); line += 64)
        __builtin_prefetch(at + line);
  }

  template <typename Number>
  HWY_INLINE void product(const Panel &P, const Complex *x, ValueGroup *y)
  {
    const std::size_t n_rows = P.n_groups * group_size;
    in_fours(P.n_columns, [&](const auto width, const std::size_t first) HWY_ATTR {
      const Number *columns = static_cast<const Number *>(P.data) + 2 * n_rows * first;
      ComplexV factors[width()];
      for (std::size_t j = 0; j < width(); ++j)
        factors[j] = splat(x[first + j]);
      for (std::size_t i = 0; i < n_rows; i += n_lanes)
      {
        fetch_ahead(columns, width(), i);
        ComplexV sum = load(y[i / group_size], i % group_size);
#pragma GCC unroll 4
        for (std::size_t j = 0; j < decltype(width)::value; ++j)
          sum = mul_add(factors[j], read(columns + 2 * n_rows * j + place(i)), sum);
        store(sum, y[i / group_size], i % group_size);
      }
    });
  }

  template <typename Number>
  HWY_INLINE void dots(const Panel &P, const ValueGroup *x, const bool conjugate, Complex *y)
  {
    const std::size_t n_rows = P.n_groups * group_size;
    const V sign = splat(conjugate ? -1 : 1);
    in_fours(P.n_columns, [&](const auto width, const std::size_t first) HWY_ATTR {
      const Number *columns = static_cast<const Number *>(P.data) + 2 * n_rows * first;
      ComplexV sums[width()];
      for (ComplexV &sum : sums)
        sum = complex_zero();
      for (std::size_t i = 0; i < n_rows; i += n_lanes)
      {
        fetch_ahead(columns, width(), i);
        ComplexV factor = load(x[i / group_size], i % group_size);
        factor.im = factor.im * sign;
#pragma GCC unroll 4
        for (std::size_t j = 0; j < decltype(width)::value; ++j)
          sums[j] = mul_add(factor, read(columns + 2 * n_rows * j + place(i)), sums[j]);
      }
      for (std::size_t j = 0; j < width(); ++j)
        y[first + j] = sum_of_lanes(sums[j]);
    });
  }

  void vector_add_product(const Panel &P, const Complex *x, ValueGroup *y)
  {
    P.single_precision ? product<float>(P, x, y) : product<double>(P, x, y);
  }

  void
  vector_transposed_product(const Panel &P, const ValueGroup *x, const bool conjugate, Complex *y)
  {
    P.single_precision ? dots<float>(P, x, conjugate, y) : dots<double>(P, x, conjugate, y);
  }

  void vector_to_groups(const Complex *from, const std::size_t size, ValueGroup *to)
  {
    const std::size_t whole = size / group_size * group_size;
    for (std::size_t i = 0; i < whole; i += n_lanes)
    {
      ComplexV z;
      hn::LoadInterleaved2(Tag(), reinterpret_cast<const double *>(from + i), z.re, z.im);
      store(z, to[i / group_size], i % group_size);
    }
    for (std::size_t i = whole; i < n_groups_for(size) * group_size; ++i)
      to[i / group_size].set(i % group_size, i < size ? from[i] : 0.);
  }

  void vector_store_scaled(const ValueGroup *from,
                           const std::size_t n_groups,
                           const double factor,
                           const bool single_precision,
                           void *to)
  {
    const auto *numbers = reinterpret_cast<const double *>(from);
    for (std::size_t i = 0; i < 2 * group_size * n_groups; i += n_lanes)
      if (const V x = splat(factor) * load(numbers + i); single_precision)
        hn::StoreU(hn::DemoteTo(FloatTag(), x), FloatTag(), static_cast<float *>(to) + i);
      else
        store(x, static_cast<double *>(to) + i);
  }

  double vector_largest_part(const ValueGroup *values, const std::size_t n_groups)
  {
    V largest = zero();
    V zero_if_finite = zero();
    for (std::size_t i = 0; i < n_groups * group_size; i += n_lanes)
    {
      const ComplexV z = load(values[i / group_size], i % group_size);
      largest = hn::Max(largest, hn::Max(hn::Abs(z.re), hn::Abs(z.im)));
      zero_if_finite = zero_if_finite + (z.re + z.im) * zero();
    }
    return hn::GetLane(hn::MaxOfLanes(Tag(), largest)) + sum_of_lanes(zero_if_finite);
  }

  std::size_t vector_survey(const ValueGroup *values,
                            const std::size_t n_groups,
                            const double *allowed,
                            double *sums)
  {
    V best = splat(-1);
    V where = zero();
    V index = hn::Iota(Tag(), 0);
    for (std::size_t i = 0; i < n_groups * group_size; i += n_lanes, index = index + splat(n_lanes))
    {
      const ComplexV z = load(values[i / group_size], i % group_size);
      const V square = hn::MulAdd(z.re, z.re, z.im * z.im);
      store(square + load(sums + i), sums + i);
      const V score = square * load(allowed + i);
      where = hn::IfThenElse(score > best, index, where);
      best = hn::Max(best, score);
    }
    const V candidates = hn::IfThenElse(best == hn::MaxOfLanes(Tag(), best), where, index);
    return std::min(static_cast<std::size_t>(hn::GetLane(hn::MinOfLanes(Tag(), candidates))),
                    n_groups * group_size - 1);
  }
} // namespace nearbem::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace nearbem::internal
{
  Complex Panel::operator()(const std::size_t row, const std::size_t column) const
  {
    const std::size_t at =
        (column * n_groups + row / group_size) * 2 * group_size + row % group_size;
    const auto read = [at](const auto *numbers) {
      return Complex(numbers[at], numbers[at + group_size]);
    };
    return single_precision ? read(static_cast<const float *>(data))
                            : read(static_cast<const double *>(data));
  }

  HWY_EXPORT(vector_add_product);
  HWY_EXPORT(vector_transposed_product);
  HWY_EXPORT(vector_to_groups);
  HWY_EXPORT(vector_store_scaled);
  HWY_EXPORT(vector_largest_part);
  HWY_EXPORT(vector_survey);

  void add_product(const Panel &P, const Complex *x, ValueGroup *y)
  {
    HWY_DYNAMIC_DISPATCH(vector_add_product)(P, x, y);
  }

  void transposed_product(const Panel &P, const ValueGroup *x, const bool conjugate, Complex *y)
  {
    HWY_DYNAMIC_DISPATCH(vector_transposed_product)(P, x, conjugate, y);
  }

  void to_groups(const Complex *from, const std::size_t size, ValueGroup *to)
  {
    HWY_DYNAMIC_DISPATCH(vector_to_groups)(from, size, to);
  }

  void store_scaled(const ValueGroup *from,
                    const std::size_t n_groups,
                    const double factor,
                    const bool single_precision,
                    void *to)
  {
    HWY_DYNAMIC_DISPATCH(vector_store_scaled)(from, n_groups, factor, single_precision, to);
  }

  double largest_part(const ValueGroup *values, const std::size_t n_groups)
  {
    return HWY_DYNAMIC_DISPATCH(vector_largest_part)(values, n_groups);
  }

  std::size_t
  survey(const ValueGroup *values, const std::size_t n_groups, const double *allowed, double *sums)
  {
    return HWY_DYNAMIC_DISPATCH(vector_survey)(values, n_groups, allowed, sums);
  }
} // namespace nearbem::internal
#endif
