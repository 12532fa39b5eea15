#include "integrator/curved/region.h"

namespace nearbem::internal
{
  Region Region::whole(const unsigned int n_corners)
  {
    if (n_corners == 3)
      return {3, {{{-1, -1}, {1, -1}, {-1, 1}}}};
    return {4, {{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}}};
  }

  Region Region::moved(const Vec2 &by) const
  {
    Region result = *this;
    for (Vec2 &corner : result.corners)
      corner = corner + by;
    return result;
  }

  Vec2 Region::centre() const
  {
    return size == 4 ? 0.5 * (corners[0] + corners[2])
                     : (1. / 3) * (corners[0] + corners[1] + corners[2]);
  }

  unsigned int Region::longest_edge(const SquarePolynomial::Frame &frame) const
  {
    const auto length = [&](const unsigned int e) {
      return norm(tangent(frame, after(e) - corners[e]));
    };
    unsigned int longest = 0;
    for (unsigned int e = 1; e < size; ++e)
      if (length(e) > length(longest))
        longest = e;
    return longest;
  }

  std::array<Region, 2> Region::halves(const SquarePolynomial::Frame &frame) const
  {
    const unsigned int longest = longest_edge(frame);
    std::array<Region, 2> parts{{*this, *this}};
    parts[0].corners[(longest + 1) % size] = parts[1].corners[longest] =
        0.5 * (corners[longest] + after(longest));
    if (const unsigned int opposite = (longest + 2) % 4; size == 4)
      parts[0].corners[opposite] = parts[1].corners[(opposite + 1) % 4] =
          0.5 * (corners[opposite] + after(opposite));
    return parts;
  }

  Vec2 Region::nearest(const SquarePolynomial &surface, Vec2 guess) const
  {
    // Gauss-Newton: each step goes to the nearest point of the region's image in the tangent plane.
    for (int iteration = 0; iteration < 30; ++iteration)
    {
      const SquarePolynomial::Frame frame = surface.frame(guess);
      const Vec3 normal = cross(frame.along_u, frame.along_v);
      Vec2 next = guess + (1 / dot(normal, normal)) *
                              Vec2{dot(cross(frame.along_v, frame.position), normal),
                                   dot(cross(frame.position, frame.along_u), normal)};
      bool inside = true;
      for (unsigned int e = 0; e < size; ++e)
        inside = inside && cross(after(e) - corners[e], next - corners[e]) >= 0;
      double distance = HUGE_VAL;
      for (unsigned int e = 0; e < size && !inside; ++e)
      {
        const Vec3 from = frame.position + tangent(frame, corners[e] - guess);
        const Vec3 to = frame.position + tangent(frame, after(e) - guess);
        const double along = nearest_on_segment(Vec3(), from, to);
        if (const double to_edge = norm(from + along * (to - from)); to_edge < distance)
        {
          distance = to_edge;
          next = along == 1 ? after(e) : corners[e] + along * (after(e) - corners[e]);
        }
      }
      const bool settled = norm(tangent(frame, next - guess)) <= 1e-2 * norm(frame.position) ||
                           norm(next - guess) < 1e-15;
      guess = next;
      if (settled)
        break;
    }
    return guess;
  }

  RegionEstimate::RegionEstimate(const SquarePolynomial &surface,
                                 const Region &region,
                                 const Integrand &integrand)
    : derivatives(integrand.derivatives)
  {
    const SquarePolynomial::Frame frame{{}, surface.vector(1, 0), surface.vector(0, 1)};
    Vec2 width;
    double half_length = 0;
    for (unsigned int v = 0; v < region.size; ++v)
    {
      const Vec2 corner = region.corners[v] - region.centre();
      width = {std::max(width.x, std::abs(corner.x)), std::max(width.y, std::abs(corner.y))};
      radius = std::max(radius, norm(tangent(frame, corner)));
      half_length =
          std::max(half_length, norm(tangent(frame, region.after(v) - region.corners[v])) / 2);
    }

    // Bounds on the terms of each degree, in the position and in the two relative tangents.
    std::array<Vec3, 2 * SquarePolynomial::max_degree + 1> terms;
    const double area = norm(cross(frame.along_u, frame.along_v));
    const Vec2 scale{norm(frame.along_v) / (area * width.x),
                     norm(frame.along_u) / (area * width.y)};
    double power_v = 1;
    for (unsigned int j = 0; j <= surface.degree; ++j, power_v *= width.y)
    {
      double power = power_v;
      for (unsigned int i = 0; i <= surface.degree; ++i, power *= width.x)
        terms[i + j] =
            terms[i + j] + (norm(surface.vector(i, j)) * power) * Vec3{1, i * scale.x, j * scale.y};
    }
    const auto nonlinear = [&](const double stretch) {
      Vec3 sum;
      for (unsigned int n = 2 * surface.degree; n >= 2; --n)
        sum = stretch * (sum + terms[n]);
      return Vec2{stretch * sum.x, std::max(sum.y, sum.z)};
    };
    bend = nonlinear(1).y;

    // A triangle's collapsed coordinates add a degree.
    const unsigned int degree = integrand.shape_degree + (region.size == 3 ? 1 : 0);
    for (const double s : {1.5, 1.9, 2.4, 3.2, 4.5, 6.5, 10., 16., 28., 56., 150., 1e3, 1e5})
    {
      const double stretch = (s + 1 / s) / 2;
      const Vec2 curved = nonlinear(stretch);
      // The area element has branch points where the tangents have changed by their own size.
      if (!(curved.y < 0.9))
        break;
      double size = 2 * std::exp(integrand.k_modulus * (half_length * (s - 1 / s) / 2 + curved.x)) *
                    (1 + curved.y);
      for (unsigned int i = 0; i < degree; ++i)
        size *= s;
      ellipses[n_ellipses++] = {1 / (s * s), radius + half_length * (stretch - 1) + curved.x,
                                size / integrand.tolerance};
    }
  }

  double RegionEstimate::distance_for(const unsigned int n) const
  {
    // The kernel grows by (1 - extent / distance)^-(derivatives + 1), which is solved for the
    // distance.
    double distance = HUGE_VAL;
    for (unsigned int e = 0; e < n_ellipses; ++e)
    {
      double excess = ellipses[e].excess;
      for (unsigned int i = 0; i < n; ++i)
        excess *= ellipses[e].inverse_s_squared;
      if (excess < 1)
      {
        const double root =
            derivatives == 0 ? excess : (derivatives == 1 ? std::sqrt(excess) : std::cbrt(excess));
        distance = std::min(distance, ellipses[e].extent / (1 - root));
      }
    }
    return distance;
  }

  unsigned int RegionEstimate::order_for(const double distance) const
  {
    unsigned int order = max_order + 1;
    for (unsigned int e = 0; e < n_ellipses && ellipses[e].extent < distance; ++e)
    {
      double excess = ellipses[e].excess;
      for (unsigned int m = 0; m <= derivatives; ++m)
        excess /= 1 - ellipses[e].extent / distance;
      unsigned int n = 0;
      for (; n < order && excess > 1; ++n)
        excess *= ellipses[e].inverse_s_squared;
      order = n;
    }
    return order;
  }
} // namespace nearbem::internal
