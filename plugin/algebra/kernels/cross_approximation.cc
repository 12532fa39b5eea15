#include "algebra/kernels/cross_approximation.h"

#include <numeric>

namespace nearbem::internal
{
  namespace
  {
    /// Where column j of a packed upper triangle begins.
    std::size_t triangle(const std::size_t j) { return j * (j + 1) / 2; }
  } // namespace

  void CrossApproximation::residual(const unsigned int side, const std::size_t index)
  {
    Dimension &own = sides[side];
    Dimension &other = sides[1 - side];
    if (other.factor.size() < (rank + 1) * other.n_groups)
      other.factor.resize((rank + 1) * other.n_groups);
    (*source)(side, index, buffer.data());
    to_groups(buffer.data(), other.size, other.column(rank));
    coefficients.resize(rank);
    for (std::size_t l = 0; l < rank; ++l)
      coefficients[l] = -entry(own.column(l), index);
    add_product(factor(1 - side), coefficients.data(), other.column(rank));
    own.unused[index] = 0;
  }

  double CrossApproximation::add_cross(const unsigned int side, std::size_t &next_index)
  {
    Dimension &own = sides[side];
    Dimension &other = sides[1 - side];
    const std::size_t pivot =
        survey(other.column(rank), other.n_groups, other.unused.data(), other.covered.data());
    const Complex value = entry(other.column(rank), pivot);
    if (other.unused[pivot] == 0 || !(std::norm(value) > 1e-290))
      return 0;

    residual(1 - side, pivot);
    next_index = survey(own.column(rank), own.n_groups, own.unused.data(), own.covered.data());
    const Complex inverse = std::conj(value) / std::norm(value);
    transformed.assign(own.column(rank), own.column(rank) + own.n_groups);
    std::fill_n(own.column(rank), own.n_groups, ValueGroup{});
    add_product(Panel::of(transformed.data(), own.n_groups, 1), &inverse, own.column(rank));

    ++rank;
    for (unsigned int s = 0; s < 2; ++s)
    {
      sides[s].gram.resize(triangle(rank));
      transposed_product(factor(s), sides[s].column(rank - 1), true,
                         &sides[s].gram[triangle(rank - 1)]);
    }
    double term = 0;
    for (std::size_t at = triangle(rank - 1); at < triangle(rank); ++at)
    {
      term = (sides[0].gram[at] * sides[1].gram[at]).real();
      norm_squared += 2 * term;
    }
    norm_squared -= term;
    return term;
  }

  std::size_t CrossApproximation::suspect(const unsigned int side, const bool least_covered)
  {
    const Dimension &own = sides[side];
    std::size_t found = own.size;
    if (least_covered)
    {
      double least = HUGE_VAL;
      for (std::size_t i = 0; i < own.size; ++i)
        if (own.covered[i] < least && own.unused[i] != 0)
        {
          least = own.covered[i];
          found = i;
        }
      return found;
    }

    // Neighbours in the order are neighbours in space, so take the middle of the longest unused
    // run.
    std::size_t longest = 0;
    for (std::size_t i = 0, run = 0; i < own.size; ++i)
    {
      run = own.unused[i] != 0 ? run + 1 : 0;
      if (run > longest)
      {
        longest = run;
        found = i - run / 2;
      }
    }
    return found;
  }

  bool CrossApproximation::approximate(const std::size_t n_rows,
                                       const std::size_t n_columns,
                                       const Line &line,
                                       const double tolerance)
  {
    source = &line;
    rank = 0;
    norm_squared = 0;
    buffer.resize(std::max({buffer.size(), n_rows, n_columns}));
    for (unsigned int s = 0; s < 2; ++s)
    {
      Dimension &own = sides[s];
      own.size = s == 0 ? n_rows : n_columns;
      own.n_groups = n_groups_for(own.size);
      own.unused.assign(own.size, 1);
      own.unused.resize(own.n_groups * group_size);
      own.covered.assign(own.unused.size(), 0);
    }

    // On flat faces the double layer vanishes between coplanar parts, and the crosses can go round
    // within one part of the block. So a small cross ends nothing: the least covered row and
    // column, and those farthest from any cross, must have small residuals too.
    constexpr unsigned int n_probes = 4;
    // The work grows as the square of the rank. Where the waves raise it, two halves are cheaper.
    const auto max_rank = static_cast<std::size_t>(-20 * std::log10(tolerance));
    unsigned int side = 0;
    std::size_t index = n_rows / 2;
    for (unsigned int passed = 0;;)
    {
      if (rank == max_rank || rank * (n_rows + n_columns) >= n_rows * n_columns)
        return false;
      if (index < sides[side].size && sides[side].unused[index] != 0)
      {
        residual(side, index);
        const double limit = tolerance * tolerance * norm_squared;
        const double expected =
            static_cast<double>(sides[side].size) *
            magnitude_of(sides[1 - side].column(rank), sides[1 - side].n_groups).squares;
        if (std::isnan(expected))
          return false;
        if (expected > (passed == 0 ? limit : 4 * limit) && add_cross(side, index) > limit)
        {
          passed = 0;
          continue;
        }
      }
      if (passed == n_probes)
        return true;
      side = passed % 2;
      index = suspect(side, passed++ < 2);
    }
  }

  namespace
  {
    /// R with R^H R = conj(gram), as a full matrix by columns. Fails if that is nearly singular.
    bool cholesky(const std::vector<Complex> &gram, const std::size_t n, std::vector<Complex> &R)
    {
      R.assign(n * n, 0.);
      for (std::size_t j = 0; j < n; ++j)
        for (std::size_t i = 0; i <= j; ++i)
        {
          Complex sum = std::conj(gram[triangle(j) + i]);
          for (std::size_t l = 0; l < i; ++l)
            sum -= std::conj(R[i * n + l]) * R[j * n + l];
          if (i == j && !(sum.real() > 1e-8 * gram[triangle(j) + j].real()))
            return false;
          R[j * n + i] = i == j ? Complex(std::sqrt(sum.real())) : sum * (1 / R[i * n + i].real());
        }
      return true;
    }
  } // namespace

  void CrossApproximation::recompress(const double tolerance)
  {
    // With U = Q R and V = Q' R', the block is Q C Q'^T for the small C = R R'^T. Gram-Schmidt with
    // pivoting finds an orthonormal W with C close to W W^H C, in a tenth of the time of an SVD.
    const std::size_t n = rank;
    auto &[R, R_prime, for_U, for_V] = small;
    if (n < 2 || !cholesky(sides[0].gram, n, R) || !cholesky(sides[1].gram, n, R_prime))
      return;

    const std::size_t n_groups = n_groups_for(n);
    transformed.assign((2 * n + 1) * n_groups, ValueGroup{});
    ValueGroup *const C = transformed.data();
    ValueGroup *const R_groups = C + n * n_groups;
    ValueGroup *const w = R_groups + n * n_groups;
    for (std::size_t j = 0; j < n; ++j)
      to_groups(&R[j * n], n, R_groups + j * n_groups);
    std::vector<double> &remaining = sides[0].covered;
    coefficients.resize(n);
    for (std::size_t j = 0; j < n; ++j)
    {
      for (std::size_t l = j; l < n; ++l)
        coefficients[l] = R_prime[l * n + j];
      add_product(Panel::of(R_groups + j * n_groups, n_groups, n - j), &coefficients[j],
                  C + j * n_groups);
      remaining[j] = magnitude_of(C + j * n_groups, n_groups).squares;
    }

    for_U.resize(n * n);
    for_V.resize(n * n);
    std::size_t kept = 0;
    for (; std::accumulate(remaining.data(), remaining.data() + n, 0.) >
           tolerance * tolerance * norm_squared;
         ++kept)
    {
      if (kept + 1 == n)
        return;
      const std::size_t pivot =
          std::max_element(remaining.data(), remaining.data() + n) - remaining.data();
      store_scaled(Panel::of(C + pivot * n_groups, n_groups, 1), 1 / std::sqrt(remaining[pivot]),
                   Precision::full, w);
      transposed_product(Panel::of(C, n_groups, n), w, true, coefficients.data());
      remaining[pivot] = 0;
      for (std::size_t j = 0; j < n; ++j)
        if (const Complex minus = -coefficients[j]; remaining[j] > 0)
        {
          add_product(Panel::of(w, n_groups, 1), &minus, C + j * n_groups);
          remaining[j] = magnitude_of(C + j * n_groups, n_groups).squares;
        }

      // The new factors are U R^-1 W and V R^T conj(W).
      transposed_product(Panel::of(R_groups, n_groups, n), w, true, &for_V[kept * n]);
      Complex *const x = &for_U[kept * n];
      for (std::size_t i = 0; i < n; ++i)
        x[i] = entry(w, i);
      for (std::size_t j = n; j-- > 0;)
      {
        x[j] *= 1 / R[j * n + j].real();
        for (std::size_t i = 0; i < j; ++i)
          x[i] -= R[j * n + i] * x[j];
      }
    }

    for (unsigned int s = 0; s < 2; ++s)
    {
      transformed.assign(kept * sides[s].n_groups, ValueGroup{});
      for (std::size_t l = 0; l < kept; ++l)
        add_product(factor(s), &(s == 0 ? for_U : for_V)[l * n],
                    &transformed[l * sides[s].n_groups]);
      std::copy(transformed.begin(), transformed.end(), sides[s].factor.begin());
    }
    rank = kept;
  }
} // namespace nearbem::internal
