#include "axial_fit.h"

#include "least_squares.h"

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace testing
{
  namespace
  {
    struct ValueAndFlux
    {
      WideComplex value;
      WideComplex flux;
    };

    /// The fields that are combined. A source without a position is the plane wave.
    struct AxialWaves
    {
      ValueAndFlux
      near(const std::optional<WideComplex> &source, const Wide &x, const Wide &n = {}) const
      {
        if (!source)
        {
          const WideComplex value = std::exp(ik * x[2]);
          return {value, ik * n[2] * value};
        }
        // The distance is complex, which rules out wide_green().
        const WideComplex dz = x[2] - *source;
        const WideComplex R = std::sqrt(x[0] * x[0] + x[1] * x[1] + dz * dz);
        const WideComplex inverse = std::conj(R) / std::norm(R);
        const WideComplex value = std::exp(ik * R) * inverse / (4 * wide_pi);
        return {value, value * (ik - inverse) * inverse * (x[0] * n[0] + x[1] * n[1] + dz * n[2])};
      }

      WideComplex far(const std::optional<WideComplex> &source, const Real cosine) const
      {
        return source ? std::exp(-ik * cosine * *source) / (4 * wide_pi) : WideComplex();
      }

      WideComplex ik;
    };

    /// Three points for each source, at `offset` within equal steps along the outlines.
    std::vector<OutlinePoint> sample_outlines(const std::vector<AxialBody> &bodies,
                                              const Real offset)
    {
      std::vector<OutlinePoint> points;
      for (const AxialBody &body : bodies)
      {
        const std::size_t n = 3 * body.sources.size();
        for (std::size_t i = 0; i + offset <= n; ++i)
          points.push_back(body.outline((i + offset) / n));
      }
      return points;
    }
  } // namespace

  ExactField fit_axial_sources(const Complex k,
                               const std::vector<AxialBody> &bodies,
                               const ExactWall &wall,
                               const std::optional<double> monopole_z)
  {
    const AxialWaves waves{WideComplex(-k.imag(), k.real())};
    const auto incident = monopole_z ? std::optional<WideComplex>(*monopole_z) : std::nullopt;
    std::vector<WideComplex> sources;
    for (const AxialBody &body : bodies)
      sources.insert(sources.end(), body.sources.begin(), body.sources.end());
    const std::vector<OutlinePoint> fitted = sample_outlines(bodies, 0.5);

    // A monopole's field is much larger at its foot than elsewhere, so errors count against the
    // local size. Damping is left out of that size, since deep shadows cannot be fitted.
    Real peak = 0;
    const auto spreading = [&](const OutlinePoint &at) {
      return monopole_z ? 1 / norm(at.position - Wide(0, 0, *monopole_z)) : 1;
    };
    for (const OutlinePoint &at : fitted)
      peak = std::max(peak, std::abs(waves.near(incident, at.position).value) / spreading(at));
    const WideComplex a = wall.flux_weight;
    const WideComplex b = wall.pressure_weight;
    const Real flux_size = std::abs(a);
    const Real pressure_size = std::abs(a * waves.ik) + std::abs(b);
    const auto mismatch = [&](const std::optional<WideComplex> &source, const OutlinePoint &at) {
      const auto [value, flux] = waves.near(source, at.position, at.normal);
      return (a * flux - b * value) /
             (peak * spreading(at) * (flux_size / at.scale + pressure_size));
    };

    std::vector<WideColumn> columns(sources.size());
    WideColumn target;
    for (const OutlinePoint &at : fitted)
    {
      target.push_back(-mismatch(incident, at));
      for (std::size_t j = 0; j < sources.size(); ++j)
        columns[j].push_back(mismatch(sources[j], at));
    }
    const WideColumn strengths = least_squares(std::move(columns), std::move(target));
    const auto total = [=](const auto &of_source) {
      WideComplex sum = of_source(incident);
      for (std::size_t j = 0; j < sources.size(); ++j)
        sum += strengths[j] * of_source(sources[j]);
      return Complex(sum);
    };

    for (const OutlinePoint &at : sample_outlines(bodies, 0))
    {
      const double residual = std::abs(total([&](const auto &s) { return mismatch(s, at); }));
      if (std::isnan(residual) || residual > 1e-9)
      {
        std::ostringstream message;
        message << "The reference misses the wall's condition by " << residual << " at k = " << k;
        throw std::runtime_error(message.str());
      }
    }

    return {[=](const Xyz &x) {
              return total([&](const auto &s) { return waves.near(s, Wide(x)).value; });
            },
            [=](const Xyz &direction) {
              return total([&](const auto &s) { return waves.far(s, direction[2]); });
            }};
  }
} // namespace testing
