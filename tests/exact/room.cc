// Ewald's method writes G as an integral of Gaussians exp(-R^2 t^2) and splits it at t = `split`.
// The narrow ones are summed over the images and the wide ones over the modes, and both sums then
// converge like Gaussians.
#include "interior.h"

#include "support/wide.h"

#include <algorithm>
#include <stdexcept>

namespace testing
{
  namespace
  {
    /// Terms below exp(-ewald_decay) are dropped.
    constexpr double ewald_decay = 36;

    class EwaldRoom
    {
    public:
      EwaldRoom(const Complex k, const Xyz &room_size, const Xyz &position)
        : size(room_size)
        , source(position)
        // The first bound balances the costs. The second limits the cancellation between the sums.
        , split(std::max(3 / std::cbrt(size[0] * size[1] * size[2]), std::abs(k) / 3))
        , growth(k * k / (4 * split * split))
      {
        const double limit = std::norm(k) + 4 * split * split * ewald_decay;
        for (std::size_t d = 0; d < 3; ++d)
          for (int m = 0; m * wide_pi / size[d] <= std::sqrt(limit); ++m)
            wavenumbers[d].push_back(m * wide_pi / size[d]);

        const auto at_source = cosines(source);
        for (std::size_t l = 0; l < wavenumbers[0].size(); ++l)
          for (std::size_t m = 0; m < wavenumbers[1].size(); ++m)
            for (std::size_t n = 0; n < wavenumbers[2].size(); ++n)
            {
              const Wide vector(wavenumbers[0][l], wavenumbers[1][m], wavenumbers[2][n]);
              if (dot(vector, vector) > limit)
                break;
              // This difference cancels near a mode, so it is taken in extended precision.
              const Complex detuning(dot(vector, vector) - WideComplex(k) * WideComplex(k));
              Mode mode{{l, m, n}, std::exp(-detuning / (4 * split * split)) / detuning};
              for (std::size_t d = 0; d < 3; ++d)
                mode.weight *= at_source[d][mode.index[d]] * (mode.index[d] == 0 ? 1 : 2) / size[d];
              modes.push_back(mode);
            }
      }

      Complex operator()(const Xyz &x) const { return over_modes(x) + over_images(x); }

    private:
      struct Mode
      {
        std::array<std::size_t, 3> index;
        Complex weight;
      };

      std::array<std::vector<double>, 3> cosines(const Xyz &x) const
      {
        std::array<std::vector<double>, 3> table;
        for (std::size_t d = 0; d < 3; ++d)
          for (const Real wavenumber : wavenumbers[d])
            table[d].push_back(std::cos(static_cast<double>(wavenumber * x[d])));
        return table;
      }

      Complex over_modes(const Xyz &x) const
      {
        const auto table = cosines(x);
        Complex sum = 0;
        for (const auto &[index, weight] : modes)
          sum += weight * (table[0][index[0]] * table[1][index[1]] * table[2][index[2]]);
        return sum;
      }

      Complex over_images(const Xyz &x) const
      {
        const double reach = std::sqrt(ewald_decay) / split;
        std::array<std::vector<double>, 3> offsets;
        for (std::size_t d = 0; d < 3; ++d)
        {
          const int n_periods = 1 + static_cast<int>(reach / (2 * size[d]));
          for (int period = -n_periods; period <= n_periods; ++period)
            for (const Real mirrored : {source[d], -source[d]})
              offsets[d].push_back(static_cast<double>(x[d] - mirrored - 2.L * period * size[d]));
        }
        Complex sum = 0;
        for (const double dx : offsets[0])
          for (const double dy : offsets[1])
            for (const double dz : offsets[2])
              if (const double square = dx * dx + dy * dy + dz * dz; square < reach * reach)
                sum += screened_green(split * std::sqrt(square));
        return sum;
      }

      /// The narrow part of G at R = x / split. Its series in k^2 needs only the real erfc. The
      /// moments are the integrals of exp(-x^2 u^2) / u^(2q) over u > 1.
      Complex screened_green(const double x) const
      {
        const auto root_pi = static_cast<double>(std::sqrt(wide_pi));
        const double gaussian = std::exp(-x * x);
        double moment = root_pi * std::erfc(x) / (2 * x);
        Complex sum = moment;
        Complex factor = 1;
        for (double q = 1; std::norm(factor) > 1e-32; ++q)
        {
          moment = (gaussian - 2 * x * x * moment) / (2 * q - 1);
          factor *= growth / q;
          sum += factor * moment;
        }
        return sum * (split / (2 * root_pi * root_pi * root_pi));
      }

      Xyz size;
      Xyz source;
      double split;
      Complex growth;
      std::array<std::vector<Real>, 3> wavenumbers;
      std::vector<Mode> modes;
    };
  } // namespace

  ExactField monopole_in_room(const Complex k, const Xyz &size, const Xyz &source)
  {
    for (std::size_t d = 0; d < 3; ++d)
      if (!(source[d] > 0 && source[d] < size[d]))
        throw std::invalid_argument("The monopole must be inside the room");
    return {EwaldRoom(k, size, source), {}};
  }
} // namespace testing
