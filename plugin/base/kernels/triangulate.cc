#include "base/kernels/triangulate.h"

#include "base/baffle_plane.h"

#include <optional>

namespace nearbem::internal
{
  namespace
  {
    /// Of the points that an edge of the front can be joined to, the one that sees it widest.
    std::optional<unsigned int> apex_for(const std::vector<Vec2> &points,
                                         const DirectedEdges &front,
                                         const Vec2 &a,
                                         const Vec2 &b)
    {
      const double noise = 1e-10 * dot(b - a, b - a);
      std::vector<std::pair<double, unsigned int>> candidates;
      for (const auto &edge : front)
        if (const Vec2 &c = points[edge.first]; cross(b - a, c - a) > noise)
          candidates.emplace_back(dot(a - c, b - c) / cross(b - a, c - a), edge.first);
      std::sort(candidates.begin(), candidates.end());
      for (const auto &candidate : candidates)
      {
        const Vec2 &c = points[candidate.second];
        if (std::none_of(front.begin(), front.end(), [&](const auto &edge) {
              const Segment other{{points[edge.first], points[edge.second]}};
              const Vec2 &p = other[0];
              const bool is_within = edge.first != candidate.second &&
                                     cross(b - a, p - a) > noise && cross(c - b, p - b) > -noise &&
                                     cross(a - c, p - c) > -noise;
              return is_within || segments_cross({{a, c}}, other) ||
                     segments_cross({{b, c}}, other);
            }))
          return candidate.second;
      }
      return {};
    }
  } // namespace

  std::vector<std::array<unsigned int, 3>> triangulate(const std::vector<Vec2> &points,
                                                       DirectedEdges outline)
  {
    std::vector<std::array<unsigned int, 3>> triangles;
    while (!outline.empty())
    {
      const auto [a, b] = *outline.begin();
      const std::optional<unsigned int> c = apex_for(points, outline, points[a], points[b]);
      if (!c || triangles.size() > 2 * points.size())
        return {};
      triangles.push_back({{a, b, *c}});
      for (const auto &[from, to] : {std::pair(a, b), std::pair(b, *c), std::pair(*c, a)})
        if (outline.erase({from, to}) == 0)
          outline.emplace(to, from);
    }
    return triangles;
  }
} // namespace nearbem::internal
