#include "adapters/gauss_rules.h"

#include <nearbem/exceptions.h>

#include "base/text.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace nearbem::internal
{
  namespace
  {
    TriangleRule convert(const dealii::Quadrature<2> &quadrature)
    {
      std::vector<Vec2> points;
      for (const dealii::Point<2> &p : quadrature.get_points())
        points.push_back({p[0], p[1]});
      return {points, quadrature.get_weights()};
    }

    template <unsigned int shape_degree>
    std::shared_ptr<const RuleLadder> default_ladder()
    {
      static const auto ladder = [] {
        std::vector<TriangleRule> rules;
        for (unsigned int n = 1; n <= 7; ++n)
          for (const bool odd_order : {true, false})
            if (n != 2 || !odd_order) // degree 3 takes as many points as degree 4
              rules.push_back(convert(dealii::QWitherdenVincentSimplex<2>(n, odd_order)));
        for (const unsigned int n : {10, 13, 16})
          rules.push_back(convert(dealii::QDuffy(n, 1.)));
        return std::make_shared<const RuleLadder>(std::move(rules), shape_degree);
      }();
      return ladder;
    }
  } // namespace

  std::shared_ptr<const RuleLadder> default_triangle_rules(const unsigned int shape_degree)
  {
    constexpr std::array by_degree{&default_ladder<0>, &default_ladder<1>, &default_ladder<2>};
    return by_degree.at(shape_degree)();
  }

  std::shared_ptr<const RuleLadder>
  triangle_rules(const std::vector<dealii::Quadrature<2>> &quadratures,
                 const unsigned int shape_degree)
  {
    std::vector<TriangleRule> rules;
    std::size_t largest = 0;
    for (const dealii::Quadrature<2> &quadrature : quadratures)
    {
      TriangleRule rule = convert(quadrature);
      const double area = std::accumulate(rule.weights.begin(), rule.weights.end(), 0.);
      const bool inside = std::all_of(rule.points.begin(), rule.points.end(), [](const Vec2 &p) {
        return p.x >= 0 && p.y >= 0 && p.x + p.y <= 1 + 1e-14;
      });
      AssertThrow(inside && std::abs(area - 0.5) < 1e-6,
                  ExcBadInput(text("Entry ", rules.size(), " of triangle_rules, with ", rule.size(),
                                   " points and weights that add up to ", area,
                                   ", is not a rule for the reference triangle.")));
      largest = std::max(largest, rule.size());
      rules.push_back(std::move(rule));
    }
    // Where the user's rules end, ours go on: subdividing for a rule of low degree has no bound.
    const RuleLadder &ours = *default_triangle_rules(shape_degree);
    for (std::size_t rule = 0; rule < ours.size(); ++rule)
      if (ours[rule].size() > largest || rule + 1 == ours.size())
        rules.push_back(ours[rule]);
    return std::make_shared<const RuleLadder>(std::move(rules), shape_degree);
  }

  const LineRules &gauss_lines()
  {
    static const auto rules = [] {
      LineRules all(max_line_points + 1);
      for (unsigned int size = 1; size <= max_line_points; ++size)
      {
        const dealii::QGauss<1> gauss(size);
        std::vector<double> points;
        for (const dealii::Point<1> &p : gauss.get_points())
          points.push_back(p[0]);
        all[size] = {points, gauss.get_weights()};
      }
      return all;
    }();
    return rules;
  }

  const TileSpaces &tile_spaces()
  {
    static const TileSpaces spaces(
        gauss_lines(),
        [] {
          std::vector<std::vector<double>> roots(1);
          for (unsigned int n = 1; n <= max_line_points; ++n)
            roots.push_back(dealii::Polynomials::jacobi_polynomial_roots<double>(n, 1, 0));
          return roots;
        }(),
        {{default_triangle_rules(0), default_triangle_rules(1), default_triangle_rules(2)}});
    return spaces;
  }
} // namespace nearbem::internal
