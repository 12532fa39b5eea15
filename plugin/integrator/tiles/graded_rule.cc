#include "integrator/tiles/graded_rule.h"

namespace nearbem::internal
{
  namespace
  {
    double modulus(const Complex &z) { return std::sqrt(std::norm(z)); }

    /// Of the Bernstein ellipse of an interval through a point.
    double semi_major(const Complex &z, const double from, const double to)
    {
      return (modulus(z - from) + modulus(z - to)) / (to - from);
    }

    /// Several times as quick as the standard one, and precise enough to choose a rule.
    Complex quick_asinh(const Complex &z)
    {
      const double above = modulus(z + Complex(0, 1));
      const double below = modulus(z - Complex(0, 1));
      const double mean = std::max((above + below) / 2, 1.);
      return {std::copysign(std::log(mean + std::sqrt(mean * mean - 1)), z.real()),
              std::asin(std::min(std::abs(z.imag()) / mean, 1.))};
    }

    /// The parameter is centre + width sinh(t), or just t if the width is zero.
    struct Panels
    {
      void add(const double from, const double to, const unsigned int depth) const
      {
        double nearest = HUGE_VAL;
        for (unsigned int s = 0; s < singularities.size; ++s)
          nearest = std::min(nearest, semi_major(singularities.places[s], from, to));
        const double speed = width == 0 ? 1 : width * std::cosh(std::max(-from, to));
        const double n = std::ceil(order(nearest, speed * (to - from) / 2));
        if (n > max_line_points && depth < 60)
        {
          add(from, (from + to) / 2, depth + 1);
          add((from + to) / 2, to, depth + 1);
          return;
        }

        const LineRule &rule =
            rules[static_cast<std::size_t>(std::min<double>(n, max_line_points))];
        for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          const double t = from + (to - from) * rule.points[q];
          const double up = width == 0 ? 1 : std::exp(t);
          places.push_back(width == 0 ? t : centre + width * (up - 1 / up) / 2);
          weights.push_back((to - from) * rule.weights[q] *
                            (width == 0 ? 1 : width * (up + 1 / up) / 2));
        }
      }

      const LineRules &rules;
      const LineOrder &order;
      const Singularities &singularities;
      double centre;
      double width;
      std::vector<double> &places;
      std::vector<double> &weights;
    };
  } // namespace

  void graded_rule(const LineRules &rules,
                   const LineOrder &order,
                   double from,
                   double to,
                   Singularities singularities,
                   std::vector<double> &places,
                   std::vector<double> &weights)
  {
    double centre = 0;
    double width = HUGE_VAL;
    for (unsigned int s = 0; s < singularities.size; ++s)
    {
      const double foot = std::clamp(singularities.places[s].real(), from, to);
      if (const double distance = modulus(singularities.places[s] - foot); distance < width)
      {
        centre = foot;
        width = distance;
      }
    }
    width = width > 0.3 * (to - from) ? 0 : std::max(width, 1e-17);
    if (width > 0)
    {
      // The places are known only from tangents, so the rule keeps a margin from them.
      for (unsigned int s = 0; s < singularities.size; ++s)
      {
        const Complex t = quick_asinh((singularities.places[s] - centre) / width);
        singularities.places[s] = {t.real(), 0.88 * t.imag()};
      }
      from = std::asinh((from - centre) / width);
      to = std::asinh((to - centre) / width);
    }
    places.clear();
    weights.clear();
    Panels{rules, order, singularities, centre, width, places, weights}.add(from, to, 0);
  }
} // namespace nearbem::internal
