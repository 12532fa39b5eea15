#include <nearbem/printed_error_estimate.h>

#include "integrator/flat/expansion.h"
#include "integrator/node_sums.h"
#include "support/cases.h"
#include "support/targets.h"
#include "support/wide.h"
#include "support/worst.h"

#include <boost/math/special_functions/legendre.hpp>

using namespace nearbem::internal;

BOOST_AUTO_TEST_SUITE(expansions)

BOOST_AUTO_TEST_CASE(keep_their_tolerance_on_every_range)
{
  for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12, 1e-15})
    for (const Complex k : {Complex(1, 0), Complex(0.6, 0.8), Complex(0, 1)})
      for (const double range : {1e-5, pi / 16, pi / 8, pi / 4, pi / 2})
      {
        Expansions all(k, tolerance, 0);
        const Expansion &expansion = all.covering(range);
        double worst = 0;
        for (int i = 0; i <= 200; ++i)
        {
          const long double x = range * i / 200.L;
          testing::WideComplex sum = 0;
          for (unsigned int q = expansion.size; q-- > 0;)
            sum = sum * x + testing::WideComplex(expansion.c[q]);
          const auto exact = std::exp(testing::WideComplex(0, x) * testing::WideComplex(k));
          worst = testing::worse(worst, static_cast<double>(std::abs(sum - exact)));
        }
        // The coefficients are rounded to double precision.
        BOOST_TEST(worst <= tolerance + 0x1p-52 * range);
      }
}

BOOST_AUTO_TEST_CASE(economisation_saves_the_terms_that_chebyshev_theory_says)
{
  // For 1e-9 on [0, pi/2], Taylor's series of exp(ix) needs degree 14, and Chebyshev's degree 9.
  WidePolynomial taylor{1};
  for (int q = 1; q < 30; ++q)
    taylor.push_back(taylor.back() * testing::WideComplex(0, 1.L / q));
  BOOST_TEST(economise(taylor, pi / 2, 1e-9).size() == 10U);
  BOOST_TEST(Expansions(0., 1e-15, 2).covering(1).size == 1U);
}

BOOST_AUTO_TEST_CASE(the_vector_exponential_is_right_at_any_phase)
{
  testing::on_every_target([] {
    testing::Random random(5);
    Nodes nodes;
    nodes.clear(1);
    nodes.append(1);
    nodes.weight(0, 0) = 1;
    for (int trial = 0; trial < 2000; ++trial)
    {
      const double tolerance = random.chance(0.5) ? 1e-8 : 1e-15;
      const double R = random.log_uniform(1e-6, 1e6);
      const Complex k(random.uniform(-3, 3), random.chance(0.3) ? random.uniform(0, 5) / R : 0);
      PointGroup point;
      for (std::size_t lane = 0; lane < group_size; ++lane)
        point.set(lane, {0, R, 0});
      ValueGroup value;
      sum_at_points(Wave(k, tolerance), UpTo::single_layer, nodes, &point, 1, &value);
      const testing::WideComplex exact =
          std::exp(testing::WideComplex(0, R) * testing::WideComplex(k));
      BOOST_TEST(std::abs(value.get(trial % group_size) * (4 * pi * R) - Complex(exact)) <
                 tolerance + 1e-15 * (1 + std::abs(k) * R));
    }
  });
}

BOOST_AUTO_TEST_CASE(the_printed_estimate_follows_the_remainder_of_one_over_R)
{
  // Over the cell, t = 1, and the remainder is that of the Legendre series at r = 0.
  for (const double z : {0.2, 0.5, 1.})
  {
    const long double R_mid = std::hypot(0.5L, z);
    long double remainder = 1 / static_cast<long double>(z);
    double largest = 0;
    for (unsigned int Q = 0; Q <= 32; ++Q)
    {
      remainder -= std::pow(0.5L / R_mid, Q) *
                   boost::math::legendre_p(static_cast<int>(Q), 0.5L / R_mid) / R_mid;
      if (Q >= 12)
        largest = testing::worse(largest, static_cast<double>(std::abs(remainder)) /
                                              nearbem::printed_error_estimate(Q, 0, 1, z));
    }
    BOOST_TEST(largest > 0.75);
    BOOST_TEST(largest < 1.05);
  }
  // Where t = 0 it vanishes whatever the true error, which is why it is not used.
  BOOST_TEST(nearbem::printed_error_estimate(1, 1, 2, 0.2) == 0.);
  BOOST_TEST(std::isinf(nearbem::printed_error_estimate(5, 9, 10, 0)));
}

BOOST_AUTO_TEST_SUITE_END()
