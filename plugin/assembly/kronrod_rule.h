// Kronrod's rule of 15 points, graded towards the ends of an interval.
#pragma once

#include "base/vec.h"

#include <boost/math/quadrature/gauss_kronrod.hpp>

namespace nearbem::internal
{
  inline constexpr std::size_t n_kronrod = 15;

  /// Kronrod's rule on [0, 1], and its difference from the Gauss rule that it extends.
  struct KronrodRule
  {
    std::array<double, n_kronrod> points, weights, null_weights;
  };

  inline const KronrodRule &kronrod_rule()
  {
    static const KronrodRule rule = [] {
      using Kronrod = boost::math::quadrature::gauss_kronrod<double, n_kronrod>;
      using Gauss = boost::math::quadrature::gauss<double, n_kronrod / 2>;
      KronrodRule result{};
      for (std::size_t q = 0; q < n_kronrod; ++q)
      {
        const std::size_t i = q < n_kronrod / 2 ? n_kronrod / 2 - q : q - n_kronrod / 2;
        result.points[q] = (1 + (q < n_kronrod / 2 ? -1 : 1) * Kronrod::abscissa()[i]) / 2;
        result.weights[q] = Kronrod::weights()[i] / 2;
        result.null_weights[q] = result.weights[q] - (i % 2 == 0 ? Gauss::weights()[i / 2] / 2 : 0);
      }
      return result;
    }();
    return rule;
  }

  /// The nodes, and the map's derivative, on [from, to] under a map of [0, 1] that is flat at the
  /// ends chosen. That turns the potentials' x log x at an edge into x^3 log x.
  inline std::array<Vec2, n_kronrod>
  graded(const double from, const double to, const bool at_start, const bool at_end)
  {
    std::array<Vec2, n_kronrod> nodes;
    for (std::size_t q = 0; q < n_kronrod; ++q)
    {
      const double t = from + (to - from) * kronrod_rule().points[q];
      if (at_start)
        nodes[q] = at_end ? Vec2{t * t * (3 - 2 * t), 6 * t * (1 - t)} : Vec2{t * t, 2 * t};
      else
        nodes[q] = at_end ? Vec2{t * (2 - t), 2 * (1 - t)} : Vec2{t, 1};
      nodes[q].y *= to - from;
    }
    return nodes;
  }

} // namespace nearbem::internal
