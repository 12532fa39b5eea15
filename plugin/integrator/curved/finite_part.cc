// CurvedRule for the gradients at a point of the cell. docs/method.md derives the finite part.
#include "integrator/curved/curved_rule.h"

namespace nearbem::internal
{
  namespace
  {
    /// Half of each side of a parallelogram about the origin, along the edges at corner 0. It goes
    /// at most half way to any edge, so that no part of the rest is degenerate.
    std::array<Vec2, 2> core_sides(const Region &region)
    {
      const Vec2 &corner = region.corners[0];
      const Vec2 a = region.corners[1] - corner;
      const Vec2 b = region.corners[region.size - 1] - corner;
      const Vec2 behind = (1 / cross(a, b)) * Vec2{cross(b, corner), cross(corner, a)};
      const Vec2 ahead =
          region.size == 4 ? Vec2{1, 1} - behind : (1 - behind.x - behind.y) * Vec2{0.5, 0.5};
      return {{(std::min(behind.x, ahead.x) / 2) * a, (std::min(behind.y, ahead.y) / 2) * b}};
    }

    Region parallelogram(const std::array<Vec2, 2> &sides)
    {
      const auto &[a, b] = sides;
      return {4, {{-1 * (a + b), a - b, a + b, b - a}}};
    }

    Region rectangle(const Vec2 &low, const Vec2 &high)
    {
      return {4, {{low, {high.x, low.y}, high, {low.x, high.y}}}};
    }

    /// Calls `action` on regions that make up the cell without its core.
    template <typename Action>
    void for_each_round(const Region &cell, const Region &core, const Action &action)
    {
      const std::array<Vec2, 4> &out = cell.corners;
      const std::array<Vec2, 4> &in = core.corners;
      if (cell.size == 4)
        for (const Region &part :
             {rectangle(out[0], {in[0].x, out[2].y}), rectangle({in[2].x, out[0].y}, out[2]),
              rectangle({in[0].x, out[0].y}, in[1]), rectangle(in[3], {in[2].x, out[2].y})})
          action(part);
      else
      {
        using Corners = std::array<Vec2, 4>;
        for (const Corners &corners :
             {Corners{{out[0], out[1], in[1]}}, Corners{{out[0], in[1], in[0]}},
              Corners{{out[1], in[2], in[1]}}, Corners{{out[1], out[2], in[2]}},
              Corners{{out[2], in[3], in[2]}}, Corners{{out[2], out[0], in[3]}},
              Corners{{out[0], in[0], in[3]}}})
          action(Region{3, corners});
      }
    }
  } // namespace

  bool CurvedRule::is_inside() const
  {
    return distance == 0 &&
           whole().clearance(surface.frame({})) > std::max(cell->contact_distance, cell->zone.rim);
  }

  const CurvedRule::Core &
  CurvedRule::generate_about_point(const Integrand &integrand,
                                   const std::function<void(const ParameterNodes &)> &consume)
  {
    // If a triangle's core had a side along its longest edge and none along another, it could be
    // far narrower than the point's distance from the edges.
    const SquarePolynomial::Frame frame = surface.frame({});
    Region outline = whole();
    if (outline.size == 3)
      std::rotate(outline.corners.begin(),
                  outline.corners.begin() + (outline.longest_edge(frame) + 2) % 3,
                  outline.corners.begin() + 3);

    // The core and the rest cancel from the inverse of the core's width to that of the clearance.
    target = integrand;
    std::array<Vec2, 2> sides = core_sides(outline);
    unsigned int order = 0;
    for (unsigned int depth = 0;; ++depth)
    {
      const Region region = parallelogram(sides);
      target.tolerance = std::max(
          integrand.tolerance * region.clearance(frame) / (4 * outline.clearance(frame)), 1e-16);
      order = polar_order(RegionEstimate(surface, region, target));
      if (order > 0 || depth == max_depth)
        break;
      Vec2 &longer = sides[region.longest_edge(frame) % 2];
      longer = 0.5 * longer;
    }
    add_core(parallelogram(sides), order);

    consumer = &consume;
    nodes.size = 0;
    for_each_round(outline, parallelogram(sides),
                   [this](const Region &part) { add_region(part, 0); });
    if (nodes.size > 0)
      consume(nodes);
    return core;
  }

  void CurvedRule::add_core(const Region &region, const unsigned int smooth_order)
  {
    // Two opposite rays add up to c / t^2 and a smooth function. The rule integrates that
    // function, and c is known, so only its sum for 1 / t^2 has to be replaced by -1.
    const LineRule &gauss = lines[smooth_order + 1];
    double radial_excess = 1;
    for (std::size_t q = 0; q < gauss.points.size(); ++q)
      radial_excess += gauss.weights[q] / (gauss.points[q] * gauss.points[q]);

    const SquarePolynomial::Frame frame = surface.frame({});
    double strength = 0;
    core.nodes.size = 0;
    rays.clear();
    for (unsigned int e = 0; e < 2; ++e)
      add_rays(frame, region.corners[e], region.after(e) - region.corners[e],
               SinhIntegrand(target, smooth_order));
    for (const Ray &ray : rays)
    {
      strength += 2 * ray.weight / (4 * pi * ray.length * ray.length * ray.length);
      for (std::size_t q = 0; q < gauss.points.size(); ++q)
        for (const double t : {gauss.points[q], -gauss.points[q]})
          core.nodes.add(t * ray.end, ray.weight * gauss.points[q] * gauss.weights[q]);
    }
    core.excess = ((cell->reversed ? -1 : 1) * radial_excess * strength) *
                  cross(frame.along_u, frame.along_v);
  }
} // namespace nearbem::internal
