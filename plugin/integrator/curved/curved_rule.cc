#include "integrator/curved/curved_rule.h"

namespace nearbem::internal
{
  void ParameterNodes::add_gauss(const Region &region, const LineRule &rule)
  {
    const std::size_t n = rule.points.size();
    const Vec2 a = region.corners[1] - region.corners[0];
    const Vec2 b = region.corners[region.size - 1] - region.corners[0];
    for (unsigned int j = 0; j < n; ++j)
    {
      const double length = region.size == 3 ? 1 - rule.points[j] : 1;
      for (unsigned int i = 0; i < n; ++i)
        add(region.corners[0] + (length * rule.points[i]) * a + rule.points[j] * b,
            cross(a, b) * length * rule.weights[i] * rule.weights[j]);
    }
  }

  void CurvedRule::locate(const SurfaceCell &source, const Vec3 &offset)
  {
    cell = &source;
    surface = *source.map;
    surface.translate(-1 * offset);

    const Region whole = Region::whole(source.corners.size);
    distance = HUGE_VAL;
    for (const double v : {-0.8, 0., 0.8})
      for (const double u : {-0.8, 0., 0.8})
        if (const double to_sample = norm(surface.frame({u, v}).position);
            to_sample < distance && (whole.size == 4 || u + v <= 0))
        {
          distance = to_sample;
          nearest = {u, v};
        }
    nearest = whole.nearest(surface, nearest);

    const SquarePolynomial::Frame frame = surface.frame(nearest);
    const double gap = norm(frame.position);
    const bool on_cell = gap <= std::max(source.contact_distance, source.zone.face) ||
                         (gap <= source.zone.rim &&
                          std::hypot(gap, this->whole().clearance(frame)) <= source.zone.rim);
    // A support point that is a rounding away from an edge would be given a sliver full of nodes.
    for (double *parameter : {&nearest.x, &nearest.y})
      if (const double round = std::round(4 * *parameter) / 4;
          on_cell && std::abs(*parameter - round) < 1e-13)
        *parameter = round;
    surface.shift(nearest);
    if (on_cell)
      surface.translate(-1 * surface.vector(0, 0));
    distance = norm(surface.vector(0, 0));
  }

  void CurvedRule::generate(const Integrand &integrand,
                            const double noise,
                            const std::function<void(const ParameterNodes &)> &consume)
  {
    target = integrand;
    if (target.derivatives == 2 && distance > 0)
    {
      const double size = 2 * std::max(norm(surface.vector(1, 0)), norm(surface.vector(0, 1)));
      target.tolerance =
          std::min(target.tolerance, std::max(noise, target.tolerance * distance / size));
    }
    target.tolerance = std::max(target.tolerance / 2, 1e-16);
    consumer = &consume;
    nodes.size = 0;
    add_region(whole(), 0);
    if (nodes.size > 0)
      consume(nodes);
  }

  unsigned int CurvedRule::polar_order(const RegionEstimate &estimate) const
  {
    const unsigned int order = estimate.order_for(HUGE_VAL);
    const bool suitable = order <= RegionEstimate::max_order && estimate.bend < 0.3 &&
                          target.k_modulus * estimate.radius < 1.5;
    return suitable ? order + (ray_degree() - target.shape_degree) / 2 : 0;
  }

  void CurvedRule::add_region(const Region &region, const unsigned int depth)
  {
    if (nodes.size > 2048)
    {
      (*consumer)(nodes);
      nodes.size = 0;
    }
    recentred = surface;
    recentred.shift(region.centre());
    const RegionEstimate estimate(recentred, region, target);
    const SquarePolynomial::Frame frame{recentred.vector(0, 0), recentred.vector(1, 0),
                                        recentred.vector(0, 1)};

    if (const unsigned int n = estimate.order_for(norm(frame.position));
        n <= RegionEstimate::max_order)
      nodes.add_gauss(region, lines[n]);
    else if (const unsigned int smooth = polar_order(estimate); smooth > 0)
      add_polar(region, smooth);
    else if (depth < max_depth)
      // Under a point at height h, the rounding of a cut would cost the gradient of D 1 / h^2.
      for (const Region &half : region.halves(frame, target.derivatives == 2 && distance > 0))
        add_region(half, depth + 1);
  }

  namespace
  {
    /// Nodes (x, weight) on [from, to] for an integrand that is singular at x = +-i width.
    void sinh_rule(const LineRules &lines,
                   const double from,
                   const double to,
                   const double width,
                   const Integrand &integrand,
                   const unsigned int degree,
                   const unsigned int smooth_order,
                   std::vector<Vec2> &rule)
    {
      // With x = width sinh(t) the singularity is pi/2 from the real axis, less what the bend
      // takes.
      const double start = std::asinh(from / width);
      const double span = std::asinh(to / width) - start;
      const auto n_panels = static_cast<unsigned int>(1 + span / 2);
      const double step = span / n_panels;
      const double rate = 2 * std::asinh(1.25 / (step / 2));
      const double for_singularity =
          (std::log(1 / integrand.tolerance) + integrand.derivatives) / rate + 0.5 * degree;
      const LineRule &gauss = lines.at(std::min(
          max_line_points,
          1 + std::max(smooth_order, static_cast<unsigned int>(std::ceil(for_singularity)))));

      rule.clear();
      const double growth = std::exp(step);
      for (std::size_t q = 0; q < gauss.points.size(); ++q)
      {
        // For a small t the difference of the exponentials would cancel.
        const double t = start + step * gauss.points[q];
        double up = std::abs(t) < 0.01 ? 0 : std::exp(t);
        for (unsigned int panel = 0; panel < n_panels; ++panel, up *= growth)
        {
          const double sinh = up == 0 ? std::sinh(t + panel * step) : (up - 1 / up) / 2;
          rule.push_back(
              {width * sinh, width * std::sqrt(1 + sinh * sinh) * step * gauss.weights[q]});
        }
      }
    }
  } // namespace

  void CurvedRule::make_rays(const SquarePolynomial::Frame &frame,
                             const Vec2 &from,
                             const Vec2 &edge,
                             const unsigned int smooth_order)
  {
    // The edge's parameter is measured from the foot of the perpendicular, in the tangent plane.
    const Vec3 direction = tangent(frame, edge);
    const double foot = -dot(tangent(frame, from), direction) / dot(direction, direction);
    const Vec2 to_foot = from + foot * edge;
    const double width = std::hypot(norm(tangent(frame, to_foot)), norm(frame.position));
    sinh_rule(lines, -foot, 1 - foot, width / norm(direction), target, ray_degree(), smooth_order,
              angular);
    rays.clear();
    for (const Vec2 &along : angular)
      rays.push_back({to_foot + along.x * edge, cross(from, edge) * along.y});
  }

  void CurvedRule::add_polar(const Region &region, const unsigned int smooth_order)
  {
    bool holds_nearest = true;
    for (unsigned int e = 0; e < region.size; ++e)
      holds_nearest = holds_nearest && cross(region.corners[e], region.after(e)) >=
                                           -1e-15 * norm(region.after(e) - region.corners[e]);
    const Vec2 apex = holds_nearest ? Vec2() : region.nearest(surface, region.centre());
    const SquarePolynomial::Frame frame = surface.frame(apex);
    const double height = norm(frame.position);

    for (unsigned int e = 0; e < region.size; ++e)
    {
      const Vec2 from = region.corners[e] - apex;
      const Vec2 edge = region.after(e) - region.corners[e];
      if (cross(from, edge) <= 1e-15 * norm(edge))
        continue;

      make_rays(frame, from, edge, smooth_order);

      // One radial rule, made for the longest ray, serves them all.
      const double longest_ray =
          std::max(norm(tangent(frame, from)), norm(tangent(frame, from + edge)));
      if (height > 0)
        sinh_rule(lines, 0, 1, height / longest_ray, target, ray_degree(), smooth_order, radial);
      else
      {
        const LineRule &gauss = lines[smooth_order + 1];
        radial.clear();
        for (std::size_t q = 0; q < gauss.points.size(); ++q)
          radial.push_back({gauss.points[q], gauss.weights[q]});
      }

      for (const Ray &ray : rays)
        for (const Vec2 &out : radial)
          nodes.add(apex + out.x * ray.end, ray.weight * out.x * out.y);
    }
  }
} // namespace nearbem::internal
