// Random curved cells, and their potentials in extended precision.
#pragma once

#include "support/cases.h"
#include "support/potentials.h"
#include "support/wide.h"

#include <deal.II/grid/manifold_lib.h>

namespace testing
{
  /// That of the value at h / 2^m in the polynomial's value at 0, for m < n.
  inline Real extrapolation_weight(const int m, const int n)
  {
    Real weight = 1;
    for (int other = 0; other < n; ++other)
      if (other != m)
        weight /= 1 - std::ldexp(1.L, other - m);
    return weight;
  }

  /// A cell under a mapping of degree 2 at most, in extended precision.
  class WideCell
  {
  public:
    explicit WideCell(const Space &space)
      : space(space)
    {
      for (unsigned int node = 0; node < 9; ++node)
        nodes[node] =
            Wide(to_xyz(space
                            .place(space.mesh.begin_active(),
                                   {0.5 * (node % 3), node < 3 ? 0 : (node < 6 ? 0.5 : 1)})
                            .first));
    }

    /// The position and the two tangents.
    std::array<Wide, 3> at(const Real u, const Real v) const
    {
      const auto basis = [](const Real t) {
        return std::array<Real, 6>{(1 - t) * (1 - 2 * t),
                                   4 * t * (1 - t),
                                   t * (2 * t - 1),
                                   4 * t - 3,
                                   4 - 8 * t,
                                   4 * t - 1};
      };
      const auto a = basis(u);
      const auto b = basis(v);
      std::array<Wide, 3> frame;
      for (std::size_t node = 0; node < 9; ++node)
        frame = {frame[0] + a[node % 3] * b[node / 3] * nodes[node],
                 frame[1] + a[node % 3 + 3] * b[node / 3] * nodes[node],
                 frame[2] + a[node % 3] * b[node / 3 + 3] * nodes[node]};
      return frame;
    }

    /// A null point is the image of `apex`, which is the nearest point of the cell or close to it.
    std::vector<Potentials>
    potentials(const Complex k, const dealii::Point<2> &apex, const Point *point) const
    {
      const Wide height =
          point != nullptr ? Wide(to_xyz(*point)) - at(apex[0], apex[1])[0] : Wide();
      return combine(k, apex, {{height, 1}}, point != nullptr ? norm(height) : 1);
    }

    /// The mean of the limits from the two sides at the image of `apex`. Each side's potentials
    /// are smooth in the height, and are extrapolated from `highest` and its halves.
    std::vector<Potentials>
    mean_of_limits(const Complex k, const dealii::Point<2> &apex, const Real highest) const
    {
      constexpr int n_heights = 7;
      const std::array<Wide, 3> frame = at(apex[0], apex[1]);
      std::vector<std::pair<Wide, Real>> samples;
      for (int m = 0; m < n_heights; ++m)
        for (const Real side : {-highest, highest})
          samples.emplace_back(std::ldexp(side, -m) * unit(cross(frame[1], frame[2])),
                               extrapolation_weight(m, n_heights) / 2);
      return combine(k, apex, samples, std::ldexp(highest, 1 - n_heights));
    }

  private:
    /// The weighted sum of the potentials at offsets from the apex's image, none shorter than
    /// `distance`. It goes over the triangles between the apex and the edges.
    std::vector<Potentials> combine(const Complex k,
                                    const dealii::Point<2> &apex,
                                    const std::vector<std::pair<Wide, Real>> &samples,
                                    const Real distance) const
    {
      std::vector<std::array<Real, 2>> corners{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
      if (space.mesh.begin_active()->n_vertices() == 3)
        corners.erase(corners.begin() + 2);
      const unsigned int n = space.fe->n_dofs_per_cell();
      std::vector<std::array<WideComplex, 8>> sums(n);
      for (std::size_t e = 0; e < corners.size(); ++e)
      {
        const Wide from(corners[e][0] - apex[0], corners[e][1] - apex[1], 0);
        const Wide edge = Wide(corners[(e + 1) % corners.size()][0] - apex[0],
                               corners[(e + 1) % corners.size()][1] - apex[1], 0) -
                          from;
        const Real area = cross(from, edge)[2];
        const Real foot = -dot(from, edge) / dot(edge, edge);
        if (area > 1e-15)
          graded_gauss(
              -foot, 1 - foot, area / 4, 4 + std::abs(k), [&](const Real s, const Real ws) {
                graded_gauss(0, 1, distance / 2, 4 + std::abs(k), [&](const Real t, const Real wt) {
                  const Wide p = Wide(apex[0], apex[1], 0) + t * (from + (foot + s) * edge);
                  const auto [y, y_u, y_v] = at(p[0], p[1]);
                  // The midpoint rule is exact for a quadratic, and gives y - y(apex) without
                  // cancellation.
                  const Wide step = t * (from + (foot + s) * edge);
                  const Wide chord = step[0] * at(apex[0] + step[0] / 2, p[1])[1] +
                                     step[1] * at(apex[0], apex[1] + step[1] / 2)[2];
                  std::array<WideComplex, 8> kernel{};
                  for (const auto &[height, share] : samples)
                  {
                    const auto term = wide_kernels(k, height - chord, unit(cross(y_u, y_v)));
                    for (std::size_t c = 0; c < 8; ++c)
                      kernel[c] += share * term[c];
                  }
                  for (unsigned int j = 0; j < n; ++j)
                  {
                    const Real weight = ws * wt * t * area * norm(cross(y_u, y_v)) *
                                        space.fe->shape_value(j, {static_cast<double>(p[0]),
                                                                  static_cast<double>(p[1])});
                    for (std::size_t c = 0; c < 8; ++c)
                      sums[j][c] += weight * kernel[c];
                  }
                });
              });
      }
      std::vector<Potentials> result(n);
      for (unsigned int j = 0; j < n; ++j)
        std::copy(sums[j].begin(), sums[j].end(), result[j].begin());
      return result;
    }

    const Space &space;
    std::array<Wide, 9> nodes;
  };

  /// A warped quadrilateral, a flat one that is no parallelogram, or a piece of a sphere.
  inline Mesh random_cell(Random &random, const unsigned int kind, std::vector<Xyz> &corners)
  {
    const double size = random.log_uniform(0.05, 0.7);
    corners = {{-size, -size, 1}, {size, -size, 1}, {size, size, 1}, {-size, size, 1}};
    if (kind == 3)
      corners.erase(corners.begin() + 2);
    for (Xyz &corner : corners)
    {
      Point p = to_point(corner) + 0.35 * size * to_point(random.direction());
      p[2] = kind == 1 ? 1 : p[2];
      corner = to_xyz(kind >= 2 ? p / p.norm() : p);
    }
    Mesh mesh = one_cell(corners);
    if (kind >= 2)
    {
      mesh.set_all_manifold_ids(0);
      mesh.set_manifold(0, dealii::SphericalManifold<2, 3>());
    }
    return mesh;
  }
} // namespace testing
