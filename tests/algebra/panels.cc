// The products with panels of each precision, on each instruction set, against plain loops.
#include "algebra/leaf.h"
#include "support/cases.h"
#include "support/targets.h"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(panels)

using namespace nearbem::internal;

BOOST_AUTO_TEST_CASE(a_kept_leaf_has_the_rounding_asked_and_multiplies_as_its_entries_say)
{
  testing::on_every_target([] {
    testing::Random random(2);
    const auto number = [&] {
      return std::complex<double>(random.uniform(-1, 1), random.uniform(-1, 1));
    };
    for (const std::size_t m : {1, 13, 40, 56, 700})
      for (const std::size_t n : {1, 7, 70})
        for (const auto &[rounding, precision] :
             {std::pair(0., Precision::full), std::pair(1e-6, Precision::single),
              std::pair(1e-4, Precision::fixed)})
        {
          // The columns differ in size, and all are far outside the range of single precision.
          const std::size_t n_groups = n_groups_for(m);
          GroupVector values(n_groups * n);
          for (std::size_t at = 0; at < m * n; ++at)
            values[at / m * n_groups + at % m / group_size].set(
                at % m % group_size, (at / m % 2 == 0 ? 1e-60 : 1e-64) * number());
          Leaf exact;
          exact.U = Panel::of(values.data(), n_groups, n);
          Arena arena;
          const Leaf kept = exact.kept(rounding, arena);
          BOOST_TEST((kept.U.precision == precision));

          GroupVector x(n_groups_for(std::max(m, n)));
          for (std::size_t i = 0; i < std::max(m, n); ++i)
            x[i / group_size].set(i % group_size, number());
          std::array<GroupVector, 2> y{{GroupVector(x.size()), GroupVector(x.size())}};
          std::vector<std::complex<double>> scratch;
          kept.add_product(x.data(), y[0].data(), scratch);
          kept.add_transposed_product(x.data(), y[1].data(), scratch);

          std::vector<std::complex<double>> rows(m);
          std::vector<std::complex<double>> columns(n);
          double error = 0;
          for (std::size_t i = 0; i < m; ++i)
            for (std::size_t j = 0; j < n; ++j)
            {
              error += std::norm(kept(i, j) - exact(i, j));
              rows[i] += kept(i, j) * entry(x.data(), j);
              columns[j] += kept(i, j) * entry(x.data(), i);
            }
          BOOST_TEST(error <=
                     rounding * rounding * magnitude_of(values.data(), values.size()).squares);
          double worst = 0;
          for (std::size_t i = 0; i < m + n; ++i)
            worst = std::max(worst, std::abs(i < m ? rows[i] - entry(y[0].data(), i)
                                                   : columns[i - m] - entry(y[1].data(), i - m)));
          BOOST_TEST(worst < 1e-72);
        }
  });
}

BOOST_AUTO_TEST_CASE(inner_products_agree_with_plain_loops)
{
  testing::on_every_target([] {
    testing::Random random(4);
    for (const std::size_t m : {3, 24, 45})
    {
      constexpr std::size_t n = 7;
      const std::size_t n_groups = n_groups_for(m);
      std::vector<std::complex<double>> A(m * n);
      std::generate(A.begin(), A.end(), [&] {
        return std::complex<double>(random.uniform(-1, 1), random.uniform(-1, 1));
      });
      GroupVector groups(n_groups * n);
      for (std::size_t j = 0; j < n; ++j)
        to_groups(&A[j * m], m, &groups[j * n_groups]);
      GroupVector gram(n_groups * n_groups * group_size);
      add_gram(Panel::of(groups.data(), n_groups, n), gram.data());

      const PlainColumns columns{A.data(), m, n, m};
      std::array<std::complex<double>, n> sums;
      columns.inner_products(A.data(), sums.data());
      std::vector<std::complex<double>> rest(m);
      columns.subtract_product(sums.data(), rest.data());
      // A A^H times the first column, both ways.
      for (std::size_t i = 0; i < m; ++i)
      {
        std::complex<double> by_gram = 0;
        std::complex<double> by_loops = 0;
        for (std::size_t l = 0; l < m; ++l)
        {
          by_gram +=
              (l <= i ? entry(&gram[l * n_groups], i) : std::conj(entry(&gram[i * n_groups], l))) *
              A[l];
          for (std::size_t j = 0; j < n; ++j)
            by_loops += A[j * m + i] * std::conj(A[j * m + l]) * A[l];
        }
        BOOST_TEST(std::abs(by_gram - by_loops) < 1e-12);
        BOOST_TEST(std::abs(rest[i] + by_loops) < 1e-12);
      }
    }
  });
}

BOOST_AUTO_TEST_SUITE_END()
