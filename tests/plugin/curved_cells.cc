// The tolerance on cells that have no closed form, and QNearSingular.
#include <nearbem/q_near_singular.h>

#include "support/cases.h"
#include "support/potentials.h"
#include "support/wide.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/manifold_lib.h>

using namespace testing;

namespace
{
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

    /// Over the triangles between `apex` and the edges. A null point is the apex's image.
    std::vector<Potentials>
    potentials(const Complex k, const dealii::Point<2> &apex, const Point *point) const
    {
      const Wide height =
          point != nullptr ? Wide(to_xyz(*point)) - at(apex[0], apex[1])[0] : Wide();
      const Real distance = point != nullptr ? norm(height) : 1;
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
                  const Wide r = height - step[0] * at(apex[0] + step[0] / 2, p[1])[1] -
                                 step[1] * at(apex[0], apex[1] + step[1] / 2)[2];
                  const auto kernel = wide_kernels(k, r, unit(cross(y_u, y_v)));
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

  private:
    const Space &space;
    std::array<Wide, 9> nodes;
  };

  std::vector<Potentials> by_own_loop(const Space &space, const Case &input, const double tolerance)
  {
    const nearbem::QNearSingular rule(*space.mapping, space.mesh.begin_active(),
                                      to_point(input.point), tolerance, input.k);
    dealii::FEValues<2, 3> values(*space.mapping, *space.fe, rule,
                                  dealii::update_values | dealii::update_quadrature_points |
                                      dealii::update_normal_vectors | dealii::update_JxW_values);
    values.reinit(space.dofs.begin_active());
    std::vector<Potentials> result(space.fe->n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
    {
      const auto kernel =
          wide_kernels(input.k, Wide(input.point) - Wide(to_xyz(values.quadrature_point(q))),
                       Wide(to_xyz(values.normal_vector(q))));
      for (const unsigned int j : values.dof_indices())
        for (std::size_t c = 0; c < 8; ++c)
          result[j][c] += Complex(kernel[c]) * (values.shape_value(j, q) * values.JxW(q));
    }
    return result;
  }

  /// A warped quadrilateral, a flat one that is no parallelogram, or a piece of a sphere.
  Mesh random_cell(Random &random, const unsigned int kind, std::vector<Xyz> &corners)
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
    mesh.set_all_manifold_ids(0);
    if (kind >= 2)
      mesh.set_manifold(0, dealii::SphericalManifold<2, 3>());
    return mesh;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(curved_cells)

BOOST_AUTO_TEST_CASE(random_cells_at_every_height)
{
  Random random(21);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(120); ++trial)
  {
    Case input;
    const unsigned int kind = trial % 4;
    const Space space(random_cell(random, kind, input.vertices), 1 + trial / 4 % 2, true,
                      kind >= 2 ? 2 : 1);
    const double size = space.mesh.begin_active()->diameter();
    input.k = random.chance(0.3)
                  ? 0.
                  : Complex(random.log_uniform(0.1, 8), random.chance(0.3) ? 0.3 : 0) / size;

    // Over the inside, near an edge, on it, or at a vertex; and then perhaps moved out sideways.
    const auto coordinate = [&] {
      return random.chance(0.25)
                 ? 0
                 : (random.chance(0.3) ? random.log_uniform(1e-6, 0.1) : random.uniform(0.1, 0.5));
    };
    const dealii::Point<2> apex{coordinate(), coordinate()};
    const auto [foot, normal] = space.place(space.mesh.begin_active(), apex);
    const double height = random.chance(0.2) ? 0
                                             : (random.chance(0.4) ? random.log_uniform(0.1, 30)
                                                                   : random.log_uniform(1e-9, 0.1));
    Point point = foot + (height * size * (height < 0.2 ? random.sign() : 1)) * normal;
    if (apex[0] == 0 && random.chance(0.6))
      point += height * (foot - space.place(space.mesh.begin_active(), {0.3, apex[1]}).first) *
               random.uniform(0, 10);
    input.point = to_xyz(point);
    const std::vector<Potentials> exact =
        WideCell(space).potentials(input.k, apex, height > 0 ? &point : nullptr);

    // Rounding x - y costs the double layer 1 / height, and its gradient that squared. The plugin's
    // own sums lose one power less, except near an edge.
    const double noise = height > 0 ? 4e-16 / (height * size) : 0;
    const double edge_noise =
        height > 0 ? 4e-16 / (std::max(height, std::min(apex[0], apex[1])) * size) : 0;
    for (const double tolerance : {1e-4, 1e-7, 1e-10})
      BOOST_TEST_CONTEXT(describe(input)
                         << ", kind " << kind << ", height " << height << " at " << tolerance)
      {
        const auto check = [&](const std::vector<Potentials> &computed,
                               const unsigned int n_components, const double rounding) {
          const double ratio =
              error_over_promise(input, tolerance + 20 * rounding, computed, exact, n_components);
          worst = std::max(worst, ratio);
          BOOST_TEST(ratio <= 1,
                     ratio << " in " << n_components << " components, with rounding " << rounding);
        };
        check(compute(space, input, tolerance, 1), 1, 0);
        check(compute(space, input, tolerance, 2), 2, edge_noise);
        const std::vector<Potentials> own = by_own_loop(space, input, tolerance);
        check(own, 1, 0);
        // On the cell the nodes come within a hundredth of the distance to the nearest edge.
        const double to_edge = std::min(apex[0] > 0 ? apex[0] : 1, apex[1] > 0 ? apex[1] : 1);
        check(own, 2, height > 0 ? noise : 4e-14 / (to_edge * size));
        if (height > 0)
          check(compute(space, input, tolerance, 5), 5, edge_noise);
        if (height > 1e-6)
        {
          check(compute(space, input, tolerance, 8), 8, noise);
          check(own, 8, noise / height);
        }
      }
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(a_far_point_gets_a_small_rule_whose_weights_add_up)
{
  const Space space(quad_sphere(3), 1, true, 2);
  const nearbem::QNearSingular rule(*space.mapping, space.mesh.begin_active(), {5, 5, 5}, 1e-6);
  BOOST_TEST(rule.size() <= 64U);
  BOOST_TEST(std::accumulate(rule.get_weights().begin(), rule.get_weights().end(), 0.) == 1,
             boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_SUITE_END()
