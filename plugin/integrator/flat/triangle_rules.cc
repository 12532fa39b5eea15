#include "integrator/flat/triangle_rules.h"

#include <array>
#include <cstdint>
#include <cstring>

namespace nearbem::internal
{
  namespace
  {
    constexpr std::size_t max_order = 56;

    /// Beyond these the series that E_Q sums would need more terms.
    constexpr double max_closeness = 0.75;
    constexpr double max_phase = 4;

    /// The barycentric coordinates to multiply, by index, for each product of a degree.
    std::vector<std::vector<unsigned int>> shape_products(const unsigned int degree)
    {
      if (degree == 0)
        return {{}};
      if (degree == 1)
        return {{0}, {1}, {2}};
      return {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    }

    /// For n < n_terms, the largest error of the rule in the mean of a shape function times the
    /// n-th power of the linear function that has the values `a` at the vertices.
    std::vector<double> power_errors(const TriangleRule &rule,
                                     const unsigned int degree,
                                     const std::array<Complex, 3> &a,
                                     const std::size_t n_terms)
    {
      const auto products = shape_products(degree);
      std::vector<std::array<Complex, max_order>> sums(products.size());
      for (std::size_t q = 0; q < rule.size(); ++q)
      {
        const std::array<double, 3> lambda{
            {1 - rule.points[q].x - rule.points[q].y, rule.points[q].x, rule.points[q].y}};
        const Complex base = a[0] * lambda[0] + a[1] * lambda[1] + a[2] * lambda[2];
        std::array<Complex, max_order> powers;
        powers[0] = 2 * rule.weights[q];
        powers[1] = powers[0] * base;
        for (std::size_t n = 2; n < n_terms; ++n)
          powers[n] = powers[n - 2] * (base * base);
        for (std::size_t j = 0; j < products.size(); ++j)
        {
          double shape = 1;
          for (const unsigned int i : products[j])
            shape *= lambda[i];
          for (std::size_t n = 0; n < n_terms; ++n)
            sums[j][n] += shape * powers[n];
        }
      }

      std::vector<double> errors(n_terms);
      for (std::size_t j = 0; j < products.size(); ++j)
      {
        // The exact mean is 2 n! / (n + degree + 2)! times the complete symmetric polynomial of
        // degree n in `a`, with an argument repeated for each barycentric factor.
        std::vector<unsigned int> arguments = products[j];
        const double multiplicity = degree == 2 && arguments[0] == arguments[1] ? 2 : 1;
        arguments.insert(arguments.end(), {0, 1, 2});
        std::array<Complex, max_order> complete{{1.}};
        for (const unsigned int i : arguments)
          for (std::size_t n = 1; n < n_terms; ++n)
            complete[n] += a[i] * complete[n - 1];
        for (std::size_t n = 0; n < n_terms; ++n)
        {
          double factor = 2 * multiplicity;
          for (unsigned int i = 1; i <= degree + 2; ++i)
            factor /= static_cast<double>(n + i);
          errors[n] = std::max(errors[n], std::sqrt(std::norm(sums[j][n] - factor * complete[n])));
        }
      }
      return errors;
    }
  } // namespace

  TriangleRule::TriangleRule(std::vector<Vec2> rule_points, std::vector<double> rule_weights)
    : points(std::move(rule_points))
    , weights(std::move(rule_weights))
    , groups(n_groups_for(size()))
  {
    for (std::size_t q = 0; q < size(); ++q)
    {
      const auto [x, y] = points[q];
      const double u = x - 1. / 3;
      const double v = y - 1. / 3;
      const double w = weights[q];
      groups[q / group_size].set(q % group_size, {x, y, w});
      centred.push_back({u, v, u * u, u * v, v * v, w, {{w * (1 - x - y), w * x, w * y}}});
    }
  }

  RuleLadder::RuleLadder(std::vector<TriangleRule> unsorted, const unsigned int shape_degree)
    : rules(std::move(unsorted))
  {
    std::stable_sort(rules.begin(), rules.end(), [](const TriangleRule &a, const TriangleRule &b) {
      return a.size() < b.size();
    });
    for (const TriangleRule &rule : rules)
      errors.push_back(measure(rule, shape_degree));
  }

  std::vector<RuleLadder::TermError> RuleLadder::measure(const TriangleRule &rule,
                                                         const unsigned int shape_degree)
  {
    const std::size_t n_terms =
        std::min(max_order, 20 + static_cast<std::size_t>(2.5 * std::sqrt(rule.size())));
    constexpr int n_directions = 6;
    constexpr int n_tilts = 2;
    std::vector<double> wave(n_terms);
    std::vector<double> legendre(n_terms);
    for (int direction = 0; direction < n_directions; ++direction)
    {
      const auto errors_for = [&](const double tilt) {
        std::array<Complex, 3> a;
        for (int i = 0; i < 3; ++i)
        {
          const double angle = pi * (direction / double{n_directions} + 2. * i / 3) + 0.1;
          a[i] = {std::cos(angle), tilt * std::sin(angle)};
        }
        return power_errors(rule, shape_degree, a, n_terms);
      };
      // Laplace's integral: r^n P_n is the mean over phi of (x + i y cos(phi))^n.
      std::vector<double> mean(n_terms);
      for (int t = 0; t < n_tilts; ++t)
      {
        const std::vector<double> tilted = errors_for(std::cos(pi * (t + 0.5) / (2 * n_tilts)));
        for (std::size_t n = 0; n < n_terms; ++n)
          mean[n] += tilted[n] / n_tilts;
      }
      const std::vector<double> plane = errors_for(0);
      for (std::size_t n = 0; n < n_terms; ++n)
      {
        wave[n] = std::max(wave[n], plane[n]);
        legendre[n] = std::max(legendre[n], mean[n]);
      }
    }

    // Quadratic shape functions are up to four times a product of barycentric coordinates.
    const double shape_factor = shape_degree == 2 ? 4 : 1;
    std::vector<TermError> result(n_terms);
    for (std::size_t n = 0; n < n_terms; ++n)
      if (std::max(wave[n], legendre[n]) > 4e-15) // anything less is the rounding of the nodes
      {
        const double error = std::max(wave[n], 1e-17);
        result[n] = {
            shape_factor * error,
            n == 0 ? 1 : std::pow(std::max(legendre[n] / error, 1.), 1. / static_cast<double>(n))};
      }
    return result;
  }

  RuleLadder::Estimate RuleLadder::estimate(const std::size_t rule,
                                            const double phase,
                                            const unsigned int derivatives) const
  {
    // The term of degree n of exp(ikR) / R is at most the sum of closeness^j phase^(n-j) / (n-j)!.
    const std::vector<TermError> &terms = errors[rule];
    std::array<double, max_order> exponential{{1}};
    for (std::size_t n = 1; n < terms.size(); ++n)
      exponential[n] = exponential[n - 1] * phase / static_cast<double>(n);

    Estimate estimate;
    estimate.phase = phase;
    estimate.derivatives = derivatives;
    estimate.series.resize(terms.size());
    for (std::size_t n = 0; n < terms.size(); ++n)
    {
      double error = terms[n].wave;
      for (std::size_t j = 0; j <= n && error > 0; ++j, error *= terms[n].legendre_ratio)
        estimate.series[j] += error * exponential[n - j];
    }
    return estimate;
  }

  double RuleLadder::Estimate::operator()(const double closeness) const
  {
    // By Leibniz's rule each derivative brings the phase, or the closeness times the power of 1/R.
    double sum = 0;
    double power = 1;
    double order = 1;
    for (const double coefficient : series)
    {
      const double once = phase + order * closeness;
      const std::array<double, 3> growth{{1, once, once * once + order * closeness * closeness}};
      sum += coefficient * power * growth[derivatives];
      power *= closeness;
      order += 1;
    }
    // The promise is in terms of the farthest vertex, which is within the distance plus rho.
    for (unsigned int m = 0; m < derivatives; ++m)
      sum /= phase + closeness / (1 + closeness);
    // The factor covers what the series leaves out: directions between those measured, the
    // direction cosines in the derivatives, and the tail. The tests measure the margin.
    constexpr double safety = 2;
    return safety * (1 + closeness) * sum;
  }

  namespace
  {
    /// Phases are rounded up to eight steps an octave, from 2^-30.
    constexpr int step_shift = 52 - 3;
    constexpr double min_phase = 0x1p-30;

    std::uint64_t step_of(const double phase)
    {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &phase, sizeof bits);
      return bits >> step_shift;
    }

    double end_of(const std::uint64_t step)
    {
      const std::uint64_t bits = (step + 1) << step_shift;
      double phase = 0;
      std::memcpy(&phase, &bits, sizeof phase);
      return phase;
    }

    double largest_closeness(const RuleLadder::Estimate &estimate, const double tolerance)
    {
      double good = 1e-12;
      double bad = max_closeness;
      if (estimate(good) > tolerance)
        return 0;
      while (bad > 1.01 * good)
      {
        const double middle = std::sqrt(good * bad);
        (estimate(middle) <= tolerance ? good : bad) = middle;
      }
      return good;
    }
  } // namespace

  RuleTable::RuleTable(std::shared_ptr<const RuleLadder> rules,
                       const double tolerance,
                       const unsigned int derivatives)
    : ladder(std::move(rules))
    , tolerance(tolerance)
    , derivatives(derivatives)
    , rows((step_of(max_phase) - step_of(min_phase) + 1) * ladder->size(), -1.)
  {}

  const double *RuleTable::limits(const double phase)
  {
    const std::uint64_t step = step_of(std::clamp(phase, min_phase, max_phase));
    double *row = &rows[(step - step_of(min_phase)) * ladder->size()];
    if (row[0] < 0)
    {
      double limit = 0;
      for (std::size_t rule = 0; rule < ladder->size(); ++rule)
      {
        if (phase < max_phase)
          limit =
              std::max(limit, largest_closeness(ladder->estimate(rule, end_of(step), derivatives),
                                                tolerance));
        row[rule] = limit;
      }
    }
    return row;
  }
} // namespace nearbem::internal
