#include "integrator/line_rules.h"

#include <boost/math/quadrature/gauss.hpp>
#include <boost/test/unit_test.hpp>

namespace
{
  /// Against the finite parts of t^(m - 2) over [0, 1], which are 1 / (m - 1) but for m = 1.
  template <unsigned int n>
  void check_singular_weights()
  {
    using Gauss = boost::math::quadrature::gauss<long double, n>;
    std::vector<double> points;
    std::vector<double> weights;
    for (std::size_t q = 0; q < Gauss::abscissa().size(); ++q)
      for (const int side : {-1, 1})
        if (side == 1 || Gauss::abscissa()[q] != 0)
        {
          points.push_back(static_cast<double>((1 + side * Gauss::abscissa()[q]) / 2));
          weights.push_back(static_cast<double>(Gauss::weights()[q] / 2));
        }
    const nearbem::internal::LineRule rule(points, weights);

    for (unsigned int m = 0; m < n; ++m)
    {
      double finite_part = 0;
      for (unsigned int q = 0; q < n; ++q)
      {
        const double integrand = std::pow(points[q], m - 2.);
        finite_part += rule.finite_part_weights[q] * integrand;
      }
      const double rounding = 0x1p-49 * n * n * n * n;
      BOOST_TEST_CONTEXT(n << " points, power " << m)
      {
        BOOST_TEST(std::abs(finite_part - (m == 1 ? 0 : 1 / (m - 1.))) < rounding);
      }
    }
  }
} // namespace

BOOST_AUTO_TEST_SUITE(line_rules)

BOOST_AUTO_TEST_CASE(finite_parts_of_powers)
{
  check_singular_weights<2>();
  check_singular_weights<7>();
  check_singular_weights<15>();
  check_singular_weights<nearbem::internal::max_line_points>();
}

BOOST_AUTO_TEST_SUITE_END()
