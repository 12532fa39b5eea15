// Far fields from their samples, against the sums over the sources.
#include "acoustics/kernels/far_pattern.h"
#include "support/cases.h"
#include "support/sound.h"
#include "support/targets.h"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(far_patterns)

BOOST_AUTO_TEST_CASE(samples_give_the_pattern_of_dipoles_everywhere)
{
  namespace inner = nearbem::internal;
  using inner::Vec3;
  testing::on_every_target([] {
    testing::Random random(8);
    const auto direction = [&] {
      const testing::Xyz d = random.direction();
      return Vec3{d[0], d[1], d[2]};
    };
    for (const double k : {1e-4, 0.7, 6., 40.})
      for (const double tolerance : {1e-4, 1e-11})
      {
        const Vec3 centre = 3 * direction();
        std::vector<std::array<Vec3, 2>> dipoles(5);
        std::generate(dipoles.begin(), dipoles.end(), [&] {
          return std::array{centre + direction(), direction()};
        });
        const auto exact = [&](const Vec3 &d, const Vec3 &about) {
          std::complex<double> sum = 0;
          for (const auto &[place, axis] : dipoles)
            sum += dot(d, axis) * std::polar(1., -k * dot(d, place - about));
          return sum;
        };
        const auto n = static_cast<unsigned int>(inner::highest_degree(k, tolerance)) + 1;
        std::vector<std::complex<double>> samples;
        for (const Vec3 &d : inner::FarPattern::grid(n))
          samples.push_back(exact(d, centre));

        std::vector<Vec3> directions = inner::FarPattern::grid(7);
        directions.insert(directions.end(), {{0, 0, 1}, {0, 0, -1}, {1, 0, 0}, {1e-9, 0, 1}});
        std::generate_n(std::back_inserter(directions), 50, direction);
        std::vector<std::complex<double>> values(directions.size());
        inner::FarPattern(centre, n, samples)
            .add_to(inner::Wave({k, 0}, tolerance), {}, inner::Rings(directions), values.data());
        double worst = 0;
        for (std::size_t i = 0; i < directions.size(); ++i)
          worst = std::max(worst, std::abs(values[i] - exact(directions[i], {})));
        BOOST_TEST(worst < tolerance, "k = " << k << ": " << worst);
      }
  });
}

BOOST_AUTO_TEST_SUITE_END()
