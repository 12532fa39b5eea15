// Ear clipping, shortest diagonal first.
#include "mesh/fault.h"
#include "mesh/repair/splitting.h"

#include <set>
#include <tuple>

namespace nearbem::internal
{
  namespace
  {
    class EarClipper
    {
    public:
      explicit EarClipper(std::vector<Vec3> corners)
        : points(std::move(corners))
        , previous(points.size())
        , next(points.size())
        , ranks(points.size())
      {
        const auto n = static_cast<unsigned int>(points.size());
        for (unsigned int i = 0; i < n; ++i)
        {
          next[i] = (i + 1) % n;
          previous[next[i]] = i;
          normal = normal + cross(points[i] - points[0], points[next[i]] - points[0]);
        }
        if (norm(normal) > 0)
          normal = 1 / norm(normal) * normal;
        for (unsigned int i = 0; i < n; ++i)
          if (!is_clearly_convex(i))
            obstacles.insert(i);
        for (unsigned int i = 0; i < n; ++i)
          rank(i);
      }

      /// Cuts off the best ear.
      VertexTriple clip()
      {
        const unsigned int tip = std::get<2>(*queue.begin());
        queue.erase(queue.begin());
        obstacles.erase(tip);
        const VertexTriple ear{{previous[tip], tip, next[tip]}};
        next[ear[0]] = ear[2];
        previous[ear[2]] = ear[0];
        for (const unsigned int i : {ear[0], ear[2]})
          if (is_clearly_convex(i))
            obstacles.erase(i);
        for (const unsigned int i : {ear[0], ear[2]})
        {
          queue.erase(ranks[i]);
          rank(i);
        }
        return ear;
      }

    private:
      enum class Corner
      {
        ear,
        flat_ear,
        no_ear
      };

      /// The length is rounded so that rounding error does not decide between equal diagonals.
      using Rank = std::tuple<Corner, float, unsigned int>;

      /// Rounding in the file can bend a straight side by this angle.
      static constexpr double straightness = 1e-4;

      double turn(const Vec3 &a, const Vec3 &b, const Vec3 &c) const
      {
        return dot(cross(b - a, c - b), normal);
      }

      bool is_clearly_convex(const unsigned int i) const
      {
        const Vec3 &a = points[previous[i]];
        const Vec3 &b = points[i];
        const Vec3 &c = points[next[i]];
        return turn(a, b, c) >
               (dot(b - a, c - b) > 0 ? straightness * norm(b - a) * norm(c - b) : 0.);
      }

      void rank(const unsigned int i)
      {
        const Vec3 &a = points[previous[i]];
        const Vec3 &b = points[i];
        const Vec3 &c = points[next[i]];
        const double area = turn(a, b, c);
        const auto blocks = [&](const unsigned int j) {
          const Vec3 &p = points[j];
          // A corner is visited twice where a polygon is cut open to a hole.
          return turn(c, a, p) >= -straightness * area && turn(a, b, p) >= 0 &&
                 turn(b, c, p) >= 0 && norm(p - a) > 0 && norm(p - b) > 0 && norm(p - c) > 0;
        };
        Corner kind = Corner::no_ear;
        if (area > 0 && std::none_of(obstacles.begin(), obstacles.end(), blocks))
          kind = is_clearly_convex(i) ? Corner::ear : Corner::flat_ear;
        ranks[i] = {kind, static_cast<float>(norm(c - a)), i};
        queue.insert(ranks[i]);
      }

      std::vector<Vec3> points;
      std::vector<unsigned int> previous;
      std::vector<unsigned int> next;
      std::vector<Rank> ranks;
      Vec3 normal;
      /// If an ear holds any other corner, it holds one that is not convex.
      std::set<unsigned int> obstacles;
      std::set<Rank> queue;
    };
  } // namespace

  std::vector<VertexTriple> split_polygon(const std::vector<Vec3> &vertices,
                                          std::vector<unsigned int> corners)
  {
    // The search for obstacles is quadratic at worst.
    constexpr std::size_t most_corners = 10000;
    if (corners.size() > most_corners)
      refuse("The polygon at ", position(vertices[corners[0]]), " has ", corners.size(),
             " corners, and the limit is ", most_corners, '.');

    // Repeated corners give cells without area, which the repair removes and reports.
    std::vector<VertexTriple> triangles;
    for (std::size_t i = corners.size(); i-- > 0 && corners.size() > 3;)
      if (const unsigned int after = corners[(i + 1) % corners.size()];
          components(vertices[corners[i]]) == components(vertices[after]))
      {
        triangles.push_back(
            {{corners[(i + corners.size() - 1) % corners.size()], corners[i], after}});
        corners.erase(corners.begin() + static_cast<std::ptrdiff_t>(i));
      }
    if (corners.size() == 3)
    {
      triangles.push_back({{corners[0], corners[1], corners[2]}});
      return triangles;
    }

    const auto precedes = [&](const unsigned int a, const unsigned int b) {
      return components(vertices[a]) < components(vertices[b]);
    };
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end(), precedes),
                corners.end());
    const bool reversed = precedes(corners.back(), corners[1]);
    if (reversed)
      std::reverse(corners.begin() + 1, corners.end());

    std::vector<Vec3> points(corners.size());
    for (std::size_t i = 0; i < corners.size(); ++i)
      points[i] = vertices[corners[i]];
    EarClipper clipper(std::move(points));
    for (std::size_t i = 2; i < corners.size(); ++i)
    {
      const auto [a, b, c] = clipper.clip();
      triangles.push_back({{corners[reversed ? c : a], corners[b], corners[reversed ? a : c]}});
    }
    return triangles;
  }
} // namespace nearbem::internal
