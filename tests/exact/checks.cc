// Each exact field is judged by means that played no part in making it.
#include "exterior.h"
#include "interior.h"

#include "common/sphere_series.h"
#include "support/wide.h"
#include "support/worst.h"

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <utility>

using namespace testing;

namespace
{
  using examples::SphereSeries;

  constexpr Complex unit_i(0, 1);
  const auto four_pi = static_cast<double>(4 * wide_pi);
  constexpr ExactWall rigid_wall{1, 0};
  constexpr ExactWall soft_wall{0, 1};
  constexpr ExactWall absorbing_wall{1, {0.4, -1.5}};
  constexpr std::array every_wall{rigid_wall, soft_wall, absorbing_wall};
  constexpr Xyz room_size{4, 3, 2.5};

  /// The largest relative error of a test, which must be below 1e-8.
  class WorstError
  {
  public:
    void compare(const Complex &computed, const Complex &expected, const double size = 0)
    {
      const double error = std::abs(computed - expected) / (size > 0 ? size : std::abs(expected));
      worst = worse(worst, error);
    }

    void judge() const
    {
      BOOST_TEST_MESSAGE(boost::unit_test::framework::current_test_case().p_name.get()
                         << ": " << worst);
      BOOST_TEST((worst >= 0 && worst < 1e-8), "The worst error is " << worst);
    }

  private:
    /// It starts negative so that a test without comparisons fails.
    double worst = -1;
  };

  /// The azimuth is tied to the polar angle, so that the points leave the plane of the fits.
  Wide direction_at(const Real angle)
  {
    return {std::sin(angle) * std::cos(7 * angle), std::sin(angle) * std::sin(7 * angle),
            std::cos(angle)};
  }

  /// Polar angles that crowd towards 0, where gaps and monopoles are.
  std::vector<Real> probe_angles()
  {
    std::vector<Real> angles{0, wide_pi / 2, wide_pi};
    for (int i = 1; i <= 16; ++i)
      angles.insert(angles.end(), {0.19L * i, std::pow(0.47L, i)});
    return angles;
  }

  Complex free_field(const Complex k, const Wide &r) { return Complex(wide_green(k, norm(r))[0]); }

  /// The first and second derivative along `n` to sixth order, for a field that varies on `length`.
  std::array<Complex, 2>
  differences(const ExactField &field, const Wide &x, const Wide &n, const double length)
  {
    const double step = length / 200;
    const Complex middle = field.pressure(x.rounded());
    std::array<Complex, 2> result{};
    for (const auto &[j, weight] : {std::pair{1., 0.75}, {2., -0.15}, {3., 1. / 60}})
    {
      const Complex ahead = field.pressure((x + j * step * n).rounded());
      const Complex behind = field.pressure((x - j * step * n).rounded());
      result[0] += weight * (ahead - behind) / step;
      result[1] += 2 * weight / j * (ahead + behind - 2. * middle) / (step * step);
    }
    return result;
  }

  /// `size` is that of the incident pressure, since the total one may vanish.
  void compare_on_wall(WorstError &error,
                       const ExactField &field,
                       const ExactWall &wall,
                       const Wide &x,
                       const Wide &n,
                       const double length,
                       const double size = 1)
  {
    error.compare(wall.flux_weight * differences(field, x, n, length)[0],
                  wall.pressure_weight * field.pressure(x.rounded()),
                  size * (std::abs(wall.flux_weight) / length + std::abs(wall.pressure_weight)));
  }

  /// The same with the length and the size that a monopole has at the point.
  void compare_near_monopole(WorstError &error,
                             const ExactField &field,
                             const ExactWall &wall,
                             const Wide &x,
                             const Wide &n,
                             const Complex k,
                             const Xyz &source)
  {
    const auto R = static_cast<double>(norm(x - Wide(source)));
    compare_on_wall(error, field, wall, x, n, 1 / (std::abs(k) + 1 / R), 1 / (four_pi * R));
  }

  void compare_helmholtz(WorstError &error, const ExactField &field, const Complex k, const Xyz &x)
  {
    Complex laplacian = 0;
    for (const Wide &axis : {Wide(1, 0, 0), Wide(0, 1, 0), Wide(0, 0, 1)})
      laplacian += differences(field, Wide(x), axis, 1)[1];
    error.compare(laplacian, -k * k * field.pressure(x));
  }

  /// The optical theorem: what the wave loses is scattered, or absorbed by spheroids with the
  /// radii a and c round `centres`.
  void compare_power(WorstError &error,
                     const ExactField &field,
                     const ExactWall &wall,
                     const double k,
                     const Real a,
                     const Real c,
                     const std::vector<Real> &centres)
  {
    const double absorption =
        wall.flux_weight == 0. ? 0 : -(wall.pressure_weight / wall.flux_weight).imag() / k;
    Real power = 0;
    composite_gauss(0, wide_pi, 16, [&](const Real angle, const Real weight) {
      const Wide d = direction_at(angle);
      Real density = std::norm(field.far_field(d.rounded()));
      for (const Real centre : centres)
        density += absorption * a * std::hypot(a * d[2], c * std::sin(angle)) *
                   std::norm(field.pressure(Wide(a * d[0], a * d[1], centre + c * d[2]).rounded()));
      power += 2 * wide_pi * std::sin(angle) * weight * density;
    });
    // At low k the theorem concerns a tiny imaginary part, so the error counts against all of F.
    const Complex forward = field.far_field({0, 0, 1});
    error.compare(k * static_cast<double>(power) / four_pi, forward.imag(), std::abs(forward));
  }

  SphereSeries
  series_for(const Complex k, const SphereSeries::Source &source, const ExactWall &wall)
  {
    return SphereSeries::with_wall(k, 1, source, wall.flux_weight, wall.pressure_weight);
  }

  /// The room's field from the modes of its floor plan, each with the Green's function of a line
  /// along z. It converges where the point is well above the source.
  Complex room_by_duct_modes(const Complex k, const Xyz &source, const Xyz &x)
  {
    Complex sum = 0;
    for (int l = 0; l < 60; ++l)
      for (int m = 0; m < 60; ++m)
      {
        double shape = 1;
        Complex square = k * k;
        for (const auto &[d, order] : {std::pair{0, l}, {1, m}})
        {
          const double q = order * four_pi / (4 * room_size[d]);
          shape *=
              (order == 0 ? 1 : 2) * std::cos(q * x[d]) * std::cos(q * source[d]) / room_size[d];
          square -= q * q;
        }
        const Complex q = std::sqrt(square);
        sum -= shape * std::cos(q * source[2]) * std::cos(q * (room_size[2] - x[2])) /
               (q * std::sin(q * room_size[2]));
      }
    return sum;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(exact_fields)

BOOST_AUTO_TEST_CASE(a_round_spheroid_is_the_sphere)
{
  WorstError error;
  for (const auto &[k, wall] : {std::pair{Complex(0.01), rigid_wall},
                                {Complex(12), soft_wall},
                                {Complex(3, 0.5), absorbing_wall}})
  {
    const ExactField field = spheroid(k, 1, 1, wall);
    const SphereSeries series = series_for(k, {{0, 0, 1}}, wall);
    for (const Real angle : probe_angles())
    {
      const Xyz d = direction_at(angle).rounded();
      const Xyz x = (1.7 * Wide(d)).rounded();
      error.compare(field.pressure(d), series.on_surface(d)[0], 1);
      error.compare(field.pressure(x), std::exp(unit_i * k * x[2]) + series.scattered(x), 1);
      error.compare(field.far_field(d), series.far_field(d));
    }
  }
  error.judge();
}

BOOST_AUTO_TEST_CASE(spheroids_meet_their_wall_and_the_optical_theorem)
{
  WorstError error;
  for (const auto &[a, c] : {std::pair{1., 3.}, {3., 1.}})
    for (const double k : {0.01 / 3, 4.})
      for (const ExactWall &wall : every_wall)
      {
        const ExactField field = spheroid(k, a, c, wall);
        for (const Real angle : probe_angles())
        {
          const Wide d = direction_at(angle);
          compare_on_wall(error, field, wall, {a * d[0], a * d[1], c * d[2]},
                          unit({c * d[0], c * d[1], a * d[2]}), 0.3);
        }
        compare_power(error, field, wall, k, a, c, {0});
      }
  error.judge();
}

BOOST_AUTO_TEST_CASE(two_spheres_meet_their_wall_and_the_optical_theorem)
{
  WorstError error;
  for (const auto &[k, gap, wall] : {std::tuple{0.1, 1e-3, rigid_wall},
                                     {5., 1e-3, rigid_wall},
                                     {1., 1e-3, soft_wall},
                                     {5., 1e-3, absorbing_wall},
                                     {2., 0.5, absorbing_wall}})
  {
    const ExactField field = two_spheres(k, gap, wall);
    const Real centre = 1 + Real(gap) / 2;
    for (const Real side : {-1, 1})
      for (const Real angle : probe_angles())
      {
        const Wide n = -side * direction_at(angle);
        compare_on_wall(error, field, wall, Wide(0, 0, side * centre) + n, n,
                        std::min(0.2, std::sqrt(gap)));
      }
    compare_power(error, field, wall, k, 1, 1, {-centre, centre});
  }
  error.judge();
}

BOOST_AUTO_TEST_CASE(damping_hides_a_distant_second_sphere)
{
  WorstError error;
  const Complex k(2, 1);
  const double gap = 14;
  const Wide centre(0, 0, -1 - gap / 2);
  const Complex at_centre = std::exp(-unit_i * k * (1 + gap / 2));
  const ExactField field = two_spheres(k, gap, absorbing_wall);
  const SphereSeries series = series_for(k, {{0, 0, 1}}, absorbing_wall);
  for (const Real angle : probe_angles())
    error.compare(field.pressure((centre + direction_at(angle)).rounded()),
                  at_centre * series.on_surface(direction_at(angle).rounded())[0]);
  error.judge();
}

BOOST_AUTO_TEST_CASE(a_high_monopole_gives_the_series)
{
  WorstError error;
  const Complex k(3, 0.2);
  for (const double height : {0.2, 3.})
    for (const ExactWall &wall : {rigid_wall, absorbing_wall})
    {
      const ExactField field = monopole_near_sphere(k, height, wall);
      const SphereSeries series = series_for(k, {{0, 0, 1 + height}, true}, wall);
      for (const Real angle : probe_angles())
      {
        const Xyz x = direction_at(angle).rounded();
        error.compare(field.pressure(x), series.on_surface(x)[0]);
      }
    }
  error.judge();
}

BOOST_AUTO_TEST_CASE(a_close_monopole_meets_the_wall_and_is_reciprocal)
{
  WorstError error;
  const double height = 1e-4;
  const Xyz source{0, 0, 1 + height};
  for (const auto &[k, wall] : {std::pair{0.1, rigid_wall}, {12., rigid_wall}, {2., soft_wall}})
  {
    const ExactField field = monopole_near_sphere(k, height, wall);
    for (const Real angle : probe_angles())
    {
      const Wide d = direction_at(angle);
      compare_near_monopole(error, field, wall, d, d, k, source);
      // The far field is what a plane wave from that direction gives at the monopole.
      const Xyz back = (-1 * d).rounded();
      error.compare(four_pi * field.far_field(d.rounded()),
                    std::exp(unit_i * k * back[2] * source[2]) +
                        series_for(k, {back}, wall).scattered(source));
    }
  }
  error.judge();
}

BOOST_AUTO_TEST_CASE(a_close_static_monopole_gives_the_image_solution)
{
  WorstError error;
  const double height = 1e-4;
  const Real z = 1 + height;
  const ExactField field = monopole_near_sphere(0, height, rigid_wall);
  for (const Real angle : probe_angles())
  {
    // This is the sum of (2n + 1) / (n + 1) P_n / z^(n+1), in a form that is finite at the foot.
    const Wide x = direction_at(angle);
    const Real R = norm(x - Wide(0, 0, z));
    const Real sum = 2 / R - std::log((z + R + 1) / (z + R - 1));
    error.compare(four_pi * field.pressure(x.rounded()), static_cast<double>(sum));
  }
  error.judge();
}

BOOST_AUTO_TEST_CASE(the_room_agrees_with_duct_modes_and_is_reciprocal)
{
  WorstError error;
  const double near_mode = four_pi / 4 * std::hypot(2 / room_size[0], 1 / room_size[1]) + 1e-5;
  for (const Complex k : {Complex(0.05), Complex(near_mode), Complex(4), Complex(3, 0.05)})
    for (const Xyz &source : {Xyz{1.3, 0.8, 0.9}, Xyz{2.9, 1.7, 1e-4}})
      for (const Xyz &x : {Xyz{0.3, 2.6, 2.1}, Xyz{3.999, 0.001, 2.499}, Xyz{1.3, 0.8, 1.8}})
      {
        const Complex expected = room_by_duct_modes(k, source, x);
        error.compare(monopole_in_room(k, room_size, source).pressure(x), expected);
        error.compare(monopole_in_room(k, room_size, x).pressure(source), expected);
      }
  error.judge();
}

BOOST_AUTO_TEST_CASE(the_room_has_rigid_walls_next_to_its_source)
{
  WorstError error;
  const Complex k = 3.7;
  const Xyz source{1.3, room_size[1] - 1e-4, 0.9};
  const ExactField field = monopole_in_room(k, room_size, source);
  for (std::size_t d = 0; d < 3; ++d)
    for (const double side : {0., room_size[d]})
      for (const double shift : {0., 1e-4, 1e-2, 0.8})
      {
        Wide x = Wide(source) + shift * Wide(1, -1, 1);
        Wide n;
        x.c[d] = side;
        n.c[d] = 1;
        compare_near_monopole(error, field, rigid_wall, x, n, k, source);
      }
  compare_helmholtz(error, field, k, {1.8, 2.5, 1.2});
  error.judge();
}

BOOST_AUTO_TEST_CASE(the_shell_solves_its_problem)
{
  WorstError error;
  const Complex flux(0.3, -2);
  for (const Complex k : {Complex(0.7), Complex(6, 0.3)})
  {
    const ExactField field = shell_cavity(k, 0.6, 1.5, flux);
    const Wide d = direction_at(1);
    error.compare(differences(field, 0.6 * d, d, 0.2)[0], flux);
    compare_on_wall(error, field, rigid_wall, 1.5 * d, -1 * d, 0.2);
    compare_helmholtz(error, field, k, d.rounded());
  }
  error.judge();
}

BOOST_AUTO_TEST_CASE(the_inside_of_the_sphere_solves_its_problem_and_is_reciprocal)
{
  WorstError error;
  const Xyz other{-0.3, 0.2, -0.55};
  for (const Complex k : {Complex(0.8), Complex(4, 0.3), Complex(12)})
    for (const ExactWall &wall : every_wall)
      for (const Xyz &source : {Xyz{}, (0.7 * direction_at(0.4)).rounded()})
      {
        const ExactField field = monopole_in_sphere(k, source, wall);
        for (const Real angle : probe_angles())
          compare_near_monopole(error, field, wall, direction_at(angle), -1 * direction_at(angle),
                                k, source);
        compare_helmholtz(error, field, k, other);
        error.compare(field.pressure(other), monopole_in_sphere(k, other, wall).pressure(source));
      }
  error.judge();
}

BOOST_AUTO_TEST_CASE(a_damped_monopole_inside_the_sphere_has_unit_strength)
{
  WorstError error;
  const Complex k(2, 15);
  const Xyz source{0.1, 0, 0};
  const Xyz x{0.1, 0.05, 0};
  error.compare(monopole_in_sphere(k, source, rigid_wall).pressure(x),
                free_field(k, Wide(x) - Wide(source)));
  error.judge();
}

BOOST_AUTO_TEST_CASE(what_cannot_be_solved_is_refused)
{
  BOOST_CHECK_THROW(spheroid(1, 1, 100, rigid_wall), std::runtime_error);
  BOOST_CHECK_THROW(spheroid(1, 1, 2, {0, 0}), std::runtime_error);
  BOOST_CHECK_THROW(spheroid(1, 0, 1, rigid_wall), std::invalid_argument);
  BOOST_CHECK_THROW(two_spheres(1, 0, rigid_wall), std::invalid_argument);
  BOOST_CHECK_THROW(monopole_near_sphere(1, 0, rigid_wall), std::invalid_argument);
  BOOST_CHECK_THROW(monopole_in_room(1, room_size, {1, 1, 3}), std::invalid_argument);
  BOOST_CHECK_THROW(shell_cavity(1, 2, 1, 1), std::invalid_argument);
  BOOST_CHECK_THROW(monopole_in_sphere(1, {0, 0, 1}, rigid_wall), std::invalid_argument);
}

BOOST_AUTO_TEST_SUITE_END()
