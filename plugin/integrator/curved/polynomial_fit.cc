#include "integrator/curved/polynomial_fit.h"

namespace nearbem::internal
{
  namespace
  {
    void add_multiple(const double factor, const std::vector<double> &from, double *to)
    {
      for (std::size_t i = 0; i < from.size(); ++i)
        to[i] += factor * from[i];
    }

    double largest_of(const std::vector<double> &values)
    {
      double largest = 0;
      for (const double value : values)
        largest = std::max(largest, std::abs(value));
      return largest;
    }
  } // namespace

  PolynomialFit::PolynomialFit(const unsigned int n_corners, const LineRule &rule)
    : max_degree(static_cast<unsigned int>(rule.points.size()) - 2)
  {
    nodes.add_gauss(Region::whole(n_corners), rule);
    for (std::size_t q = 0; q < nodes.size; ++q)
      weights.push_back(nodes[q].z);

    // Each term starts as u or v times one of the degree below. Starting from the powers
    // themselves would lose digits.
    const std::size_t line = max_degree + 1;
    for (unsigned int degree = 0; degree <= max_degree; ++degree)
      for (unsigned int j = 0; j <= degree; ++j)
      {
        Term term{std::vector<double>(nodes.size, 1.), std::vector<double>(line * line)};
        if (degree == 0)
          term.powers[0] = 1;
        else
        {
          const bool by_u = j < degree;
          const Term &below = terms[terms.size() - degree - (by_u ? 0 : 1)];
          for (std::size_t q = 0; q < nodes.size; ++q)
            term.values[q] = (by_u ? nodes[q].x : nodes[q].y) * below.values[q];
          const std::ptrdiff_t shift = by_u ? 1 : static_cast<std::ptrdiff_t>(line);
          std::copy(below.powers.begin(), below.powers.end() - shift, term.powers.begin() + shift);
        }
        for (int pass = 0; pass < 2; ++pass)
          for (const Term &earlier : terms)
          {
            const double overlap = inner_product(earlier.values, term.values.data());
            add_multiple(-overlap, earlier.values, term.values.data());
            add_multiple(-overlap, earlier.powers, term.powers.data());
          }
        const double length = std::sqrt(inner_product(term.values, term.values.data()));
        for (std::vector<double> *numbers : {&term.values, &term.powers})
          for (double &number : *numbers)
            number /= length;
        terms.push_back(std::move(term));
      }
  }

  double PolynomialFit::inner_product(const std::vector<double> &a, const double *b) const
  {
    double sum = 0;
    for (std::size_t q = 0; q < a.size(); ++q)
      sum += weights[q] * a[q] * b[q];
    return sum;
  }

  SquarePolynomial PolynomialFit::sum_of_terms(const unsigned int degree,
                                               const unsigned int n_functions,
                                               const std::vector<double> &factors) const
  {
    const std::size_t line = std::max(degree, 1U) + 1;
    std::vector<double> coefficients(line * line * n_functions);
    for (std::size_t index = 0; index < factors.size(); ++index)
      for (unsigned int j = 0; j <= degree; ++j)
        for (unsigned int i = 0; i + j <= degree; ++i)
          coefficients[(j * line + i) * n_functions + index % n_functions] +=
              factors[index] * terms[index / n_functions].powers[j * (max_degree + 1) + i];
    return SquarePolynomial::from_powers(degree, n_functions, std::move(coefficients));
  }

  std::optional<ShapeSet> PolynomialFit::operator()(const std::vector<double> &samples,
                                                    const double allowed) const
  {
    const auto n_functions = static_cast<unsigned int>(samples.size() / nodes.size);
    std::vector<double> misfit = samples;
    std::vector<double> factors;
    double decay = HUGE_VAL;
    auto term = terms.begin();
    unsigned int degree = 0;
    for (;; ++degree)
    {
      for (unsigned int j = 0; j <= degree; ++j, ++term)
        for (unsigned int f = 0; f < n_functions; ++f)
        {
          factors.push_back(inner_product(term->values, &misfit[f * nodes.size]));
          add_multiple(-factors.back(), term->values, &misfit[f * nodes.size]);
        }
      const double largest = largest_of(misfit);
      if (largest <= allowed)
        break;
      if (degree == max_degree)
        return std::nullopt;
      // The misfit is about the size of the next terms.
      decay = std::min(decay, std::pow(largest, -1. / (degree + 1)));
    }

    // The powers may cancel, so it is they that must pass.
    ShapeSet shapes(sum_of_terms(degree, n_functions, factors));
    for (std::size_t i = 0; i < samples.size() && degree > 6; ++i)
      if (const Vec3 node = nodes[i % nodes.size];
          std::abs(shapes.polynomials.value({node.x, node.y},
                                            static_cast<unsigned int>(i / nodes.size)) -
                   samples[i]) > 2 * allowed)
        return std::nullopt;
    // The margin is for the sum over the degrees.
    shapes.decay = degree == 0 ? 1 : std::max(1., 0.6 * decay);
    return shapes;
  }
} // namespace nearbem::internal
