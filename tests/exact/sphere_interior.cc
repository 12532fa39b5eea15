// The monopole's own field in closed form, plus a series of regular spherical waves. The Bessel
// functions are divided by their leading power, so that a source or a point at the centre is no
// special case. Then 4 pi G is the sum of J_n(ks) H_n(kr) P_n s^n / r^(n+1) for s < r.
#include "interior.h"

#include "support/wide.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace testing
{
  namespace
  {
    Real twice_plus_one(const std::size_t n) { return 2 * static_cast<Real>(n) + 1; }

    /// J_n = j_n(z) (2n+1)!! / z^n up to `top`, which is to be well above |z|.
    std::vector<WideComplex> scaled_bessel(const WideComplex &z, const std::size_t top)
    {
      // The power series hardly cancels at high orders, and the recurrence is stable downwards.
      std::vector<WideComplex> J(top + 1);
      for (const std::size_t n : {top - 1, top})
      {
        WideComplex term = 1;
        for (std::size_t m = 1; std::norm(term) > 1e-44L; ++m)
        {
          J[n] += term;
          term *= -z * z / (2 * static_cast<Real>(m) * twice_plus_one(n + m));
        }
      }
      for (std::size_t n = top - 1; n > 0; --n)
        J[n - 1] = J[n] - z * z * J[n + 1] / (twice_plus_one(n) * twice_plus_one(n + 1));
      return J;
    }

    /// H_n = i h_n(z) z^(n+1) / (2n-1)!! up to `top`.
    std::vector<WideComplex> scaled_hankel(const WideComplex &z, const std::size_t top)
    {
      const WideComplex iz = WideComplex(0, 1) * z;
      std::vector<WideComplex> H{std::exp(iz), std::exp(iz) * (1.L - iz)};
      for (std::size_t n = 1; n < top; ++n)
        H.push_back(H[n] - z * z * H[n - 1] / (twice_plus_one(n) * twice_plus_one(n - 1)));
      return H;
    }
  } // namespace

  ExactField monopole_in_sphere(const Complex k, const Xyz &source, const ExactWall &wall)
  {
    const Wide y(source);
    const Real s = norm(y);
    if (!(s < 1))
      throw std::invalid_argument("The monopole must be inside the sphere");

    const WideComplex z = k;
    const auto top = static_cast<std::size_t>(2 * std::abs(z) - 36 / std::log(std::max(s, 0.2L)));
    const std::vector<WideComplex> at_source = scaled_bessel(z * s, top);
    const std::vector<WideComplex> J = scaled_bessel(z, top);
    const std::vector<WideComplex> H = scaled_hankel(z, top);
    const auto mismatch = [&](const WideComplex &value, const WideComplex &radial_slope) {
      return WideComplex(wall.flux_weight) * radial_slope +
             WideComplex(wall.pressure_weight) * value;
    };
    std::vector<WideComplex> echo(top);
    for (std::size_t n = 0; n < top; ++n)
    {
      const auto order = static_cast<Real>(n);
      echo[n] = -at_source[n] / (4 * wide_pi) *
                mismatch(H[n], order * H[n] - twice_plus_one(n) * H[n + 1]) /
                mismatch(J[n], order * J[n] - z * z * J[n + 1] / twice_plus_one(n + 1));
    }

    const auto pressure = [=](const Xyz &point) {
      const Wide x(point);
      const std::vector<WideComplex> at_point = scaled_bessel(z * norm(x), top);
      WideComplex sum = wide_green(z, norm(x - y))[0];
      // This is (|x| s)^n P_n, whose recurrence needs no angle.
      Real harmonic = 1;
      Real before = 0;
      for (std::size_t n = 0; n < top; ++n)
      {
        sum += echo[n] * at_point[n] * harmonic;
        const auto order = static_cast<Real>(n);
        const Real next =
            twice_plus_one(n) * dot(x, y) * harmonic - order * dot(x, x) * s * s * before;
        before = std::exchange(harmonic, next / (order + 1));
      }
      return Complex(sum);
    };
    return {pressure, {}};
  }
} // namespace testing
