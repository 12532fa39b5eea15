#include "head.h"

#include "base/vec.h"

#include <map>
#include <sstream>
#include <vector>

namespace benchmarks
{
  namespace
  {
    using nearbem::internal::Vec3;

    /// The y axis runs through the ears, x through the nose.
    Vec3 on_head(const Vec3 &direction)
    {
      // A conformal map of the sphere, which makes the cells at the left ear a sixth of those at
      // the right one.
      constexpr double pull = 0.72;
      const Vec3 even = (1 / norm(direction)) * direction;
      const double shrink = std::sqrt(1 - pull * pull) / (1 + pull * even.y);
      const Vec3 d{shrink * even.x, (even.y + pull) / (1 + pull * even.y), shrink * even.z};

      const auto bump = [](const double distance, const double width) {
        return std::exp(-distance * distance / (width * width));
      };
      const double from_canal = std::hypot(d.x, 0.65 * d.z);
      const double rim =
          0.011 * bump(from_canal - 0.19, 0.045) * (1 - 0.6 * d.x / (from_canal + 0.02));
      const double ear = std::abs(d.y) < 0.5 ? 0 : rim - 0.009 * bump(from_canal, 0.08);
      const double nose = d.x < 0 ? 0 : 0.022 * bump(d.y, 0.13) * bump(d.z + 0.2, 0.25);
      return Vec3{0.095 * d.x, 0.075 * d.y, 0.1 * d.z} + (ear + nose) * d;
    }

    std::vector<Vec3> icosahedron()
    {
      const double golden = (1 + std::sqrt(5.)) / 2;
      std::vector<Vec3> corners;
      for (const double a : {-1., 1.})
        for (const double b : {-golden, golden})
          corners.insert(corners.end(), {{0, a, b}, {a, b, 0}, {b, 0, a}});
      return corners;
    }
  } // namespace

  std::string head_with_ears()
  {
    constexpr int n = 29;
    const std::vector<Vec3> corners = icosahedron();
    std::ostringstream vertices;
    std::ostringstream faces;
    vertices.precision(9);
    std::map<std::array<int, 12>, std::size_t> numbers;
    const auto add_face = [&](const std::array<unsigned int, 3> &face) {
      const auto vertex = [&](const int i, const int j) {
        std::array<int, 12> weights{};
        weights[face[0]] = n - i - j;
        weights[face[1]] = i;
        weights[face[2]] = j;
        const auto [place, is_new] = numbers.emplace(weights, numbers.size() + 1);
        const Vec3 p =
            on_head((n - i - j) * corners[face[0]] + i * corners[face[1]] + j * corners[face[2]]);
        if (is_new)
          vertices << "v " << p.x << ' ' << p.y << ' ' << p.z << '\n';
        return ' ' + std::to_string(place->second);
      };
      for (int i = 0; i < n; ++i)
        for (int j = 0; i + j < n; ++j)
        {
          faces << 'f' << vertex(i, j) << vertex(i + 1, j) << vertex(i, j + 1) << '\n';
          if (i + j + 1 < n)
            faces << 'f' << vertex(i + 1, j) << vertex(i + 1, j + 1) << vertex(i, j + 1) << '\n';
        }
    };

    const auto is_edge = [&](const unsigned int a, const unsigned int b) {
      return norm(corners[a] - corners[b]) < 2.1;
    };
    for (unsigned int a = 0; a < corners.size(); ++a)
      for (unsigned int b = a + 1; b < corners.size(); ++b)
        for (unsigned int c = a + 1; c < corners.size(); ++c)
          if (is_edge(a, b) && is_edge(b, c) && is_edge(c, a) &&
              dot(corners[a], cross(corners[b], corners[c])) > 0.1)
            add_face({{a, b, c}});
    return vertices.str() + faces.str();
  }
} // namespace benchmarks
