// One cell against points: the closed form, deal.II's singular rules, and the size of E_Q's rules.
#include "harness.h"
#include "support/cases.h"
#include "support/potentials.h"
#include "support/wide.h"
#include "support/worst.h"

#include <deal.II/base/quadrature_lib.h>
#include <hwy/highway.h>

namespace benchmarks
{
  namespace
  {
    using namespace testing;

    const std::vector<Xyz> triangle{{0, 0, 0}, {1, 0, 0}, {0.5, 0.866, 0}};

    struct Timing
    {
      double seconds;
      /// As a fraction of the promise at 1e-9.
      double error;
    };

    /// The mean time of a pair, over 256 points at k = 1, of which a tenth are on the cell and the
    /// rest near it. reinit() is left out. In a batch the points also share the cost of the call
    /// and fill the vector lanes, so that is the cost of one more near point, not of a singular
    /// pair.
    Timing time_near_points(const unsigned int n_components, const bool in_batch)
    {
      const Space space(one_cell(triangle), 1, true);
      Random random(1);
      std::vector<Point> points(256);
      for (Point &point : points)
        point = {random.uniform(0, 1), random.uniform(-0.1, 0.9),
                 random.chance(0.2) ? 0 : random.log_uniform(1e-6, 0.3)};
      nearbem::PotentialValues values(*space.mapping, *space.fe, 1., flags_for(n_components), 1e-9);
      values.reinit(space.dofs.begin_active());
      Timing timing{seconds([&] {
                      if (in_batch)
                        values.evaluate(points);
                      for (std::size_t i = 0; i < points.size() && !in_batch; ++i)
                        values.evaluate(points[i]);
                    }) / 256,
                    0};
      for (unsigned int i = 0; i < 16; ++i)
      {
        if (!in_batch)
          values.evaluate(points[i]);
        const Case input{triangle, to_xyz(points[i]), 1.};
        timing.error = worse(
            timing.error,
            error_over_promise(input, 1e-9, read(values, in_batch ? i : 0, n_components),
                               reference_potentials(input, lagrange_shapes(1)), n_components));
      }
      return timing;
    }

    /// S and D by a rule that is singular at vertex 0, on each triangle between the foot and an
    /// edge, if it has an area. Returns the number of nodes.
    unsigned int
    by_split_rule(const dealii::Quadrature<2> &rule, const Point &x, std::vector<Potentials> &sums)
    {
      std::fill(sums.begin(), sums.end(), Potentials{});
      unsigned int n_nodes = 0;
      const Point foot(x[0], x[1], 0);
      for (unsigned int e = 0; e < 3; ++e)
      {
        const dealii::Tensor<1, 3> a = to_point(triangle[e]) - foot;
        const dealii::Tensor<1, 3> b = to_point(triangle[(e + 1) % 3]) - foot;
        const double jacobian = a[0] * b[1] - a[1] * b[0];
        for (unsigned int q = 0; q < rule.size() && jacobian != 0; ++q, ++n_nodes)
        {
          const Point y = foot + rule.point(q)[0] * a + rule.point(q)[1] * b;
          const double R = x.distance(y);
          const Complex G = std::exp(Complex(0, R)) * (jacobian * rule.weight(q) / (4 * M_PI * R));
          const Complex slope = G * Complex(1 / R, -1) * (x[2] / R);
          const double v = y[1] / 0.866;
          const std::array shapes{1 - y[0] - v / 2, y[0] - v / 2, v};
          for (unsigned int j = 0; j < 3; ++j)
          {
            sums[j][0] += shapes[j] * G;
            sums[j][1] += shapes[j] * slope;
          }
        }
      }
      return n_nodes;
    }

    /// With the reference in hand, the smallest of deal.II's singular rules that keeps the promise,
    /// or else the most accurate. The orders in the radius and in the angle are chosen apart.
    dealii::Quadrature<2> best_rule(const Case &input, const std::vector<Potentials> &exact)
    {
      std::vector<dealii::QGauss<1>> lines;
      for (unsigned int n = 2; n <= 64; ++n)
        lines.emplace_back(n);
      std::vector<Potentials> sums(3);
      dealii::Quadrature<2> best;
      double error = HUGE_VAL;
      for (const dealii::QGauss<1> &radial : lines)
        for (const dealii::QGauss<1> &angular : lines)
        {
          if (error <= 1 && radial.size() * angular.size() >= best.size())
            break;
          for (const dealii::Quadrature<2> &rule : std::array<dealii::Quadrature<2>, 3>{
                   {dealii::QDuffy(radial, angular, 1.), dealii::QTrianglePolar(radial, angular),
                    dealii::QDuffy(radial, angular, 2.)}})
          {
            by_split_rule(rule, to_point(input.point), sums);
            if (const double ratio = error_over_promise(input, 1e-9, sums, exact, 2);
                ratio <= 1 || ratio < error)
            {
              error = ratio;
              best = rule;
            }
          }
        }
      return best;
    }

    /// The time of a cell with the same few points on both sides. Ours includes reinit(), as if
    /// these were the cell's only points. Theirs has its rules ready, and pays for no FEValues.
    double against_deal_ii(benchmark::State &state, const std::vector<Point> &points)
    {
      const Space space(one_cell(triangle), 1, true);
      const auto cell = space.dofs.begin_active();
      nearbem::PotentialValues values(*space.mapping, *space.fe, 1., flags_for(2), 1e-9);
      const double ours = seconds([&] {
        values.reinit(cell);
        values.evaluate(points);
      });
      const double without_reinit = seconds([&] { values.evaluate(points); });

      std::vector<Potentials> sums(3);
      double theirs = 0;
      double n_nodes = 0;
      double error = 0;
      double their_error = 0;
      for (const unsigned int i : values.point_indices())
      {
        const Case input{triangle, to_xyz(points[i]), 1.};
        const std::vector<Potentials> exact = reference_potentials(input, lagrange_shapes(1));
        const dealii::Quadrature<2> rule = best_rule(input, exact);
        theirs += seconds([&] { by_split_rule(rule, points[i], sums); });
        n_nodes += by_split_rule(rule, points[i], sums);
        their_error = worse(their_error, error_over_promise(input, 1e-9, sums, exact, 2));
        error = worse(error, error_over_promise(input, 1e-9, read(values, i, 2), exact, 2));
      }
      const double unit = U();
      state.counters = {{"U", ours / unit},
                        {"U_without_reinit", without_reinit / unit},
                        {"their_U", theirs / unit},
                        {"their_nodes", n_nodes},
                        {"error", 1e-9 * error},
                        {"their_error", 1e-9 * their_error},
                        {"ours_faster", theirs / ours},
                        {"ours_faster_without_reinit", theirs / without_reinit}};
      return ours;
    }

    /// Over pairs of centroids and cells: the points that E_Q asks for, over those of the smallest
    /// default rule that keeps the promise for S, D and their gradients.
    double
    gauss_economy(benchmark::State &state, const Mesh &mesh, const double k, const double tolerance)
    {
      std::vector<dealii::Quadrature<2>> rules;
      for (unsigned int n = 2; n <= 15; ++n)
        rules.push_back(dealii::QWitherdenVincentSimplex<2>(n / 2, n % 2 == 0));
      std::vector<std::array<Point, 3>> cells;
      for (const auto &cell : mesh.active_cell_iterators())
        cells.push_back({{cell->vertex(0), cell->vertex(1), cell->vertex(2)}});
      const auto by_rule = [k](const dealii::Quadrature<2> &rule, const std::array<Point, 3> &v,
                               const Point &x) {
        const Wide area = cross(Wide(to_xyz(v[1] - v[0])), Wide(to_xyz(v[2] - v[0])));
        std::vector<Potentials> sums(1);
        for (unsigned int q = 0; q < rule.size(); ++q)
        {
          const auto kernel = wide_kernels(k,
                                           Wide(to_xyz(x - v[0] - rule.point(q)[0] * (v[1] - v[0]) -
                                                       rule.point(q)[1] * (v[2] - v[0]))),
                                           unit(area));
          for (unsigned int c = 0; c < 8; ++c)
            sums[0][c] += Complex(kernel[c] * norm(area)) * rule.weight(q);
        }
        return sums;
      };

      Random random(3);
      const auto any_cell = [&]() -> const auto &
      {
        return cells[static_cast<std::size_t>(
            random.uniform(0, static_cast<double>(cells.size())))];
      };
      const dealii::QDuffy fine(20, 1.);
      double asked = 0;
      double fewest = 0;
      double worst = 0;
      for (int pair = 0; pair < 3000; ++pair)
      {
        const auto &v = any_cell();
        const auto &other = any_cell();
        const Point x = (other[0] + other[1] + other[2]) / 3;
        const unsigned int size = nearbem::gauss_points_needed(v, x, k, all_flags, 0, tolerance);
        if (size == 0 || size > rules.back().size())
          continue;
        const std::vector<Potentials> exact = by_rule(fine, v, x);
        const auto ratio = [&](const dealii::Quadrature<2> &rule) {
          return error_over_promise({{to_xyz(v[0]), to_xyz(v[1]), to_xyz(v[2])}, to_xyz(x), k},
                                    tolerance, by_rule(rule, v, x), exact);
        };
        asked += size;
        fewest += std::find_if(rules.begin(), rules.end() - 1, [&](const auto &rule) {
                    return ratio(rule) <= 1;
                  })->size();
        worst = worse(worst,
                      ratio(*std::find_if(rules.rbegin(), rules.rend(),
                                          [&](const auto &rule) { return rule.size() == size; })));
      }
      state.counters = {{"asked_over_fewest", asked / fewest}, {"error", worst * tolerance}};
      return 0;
    }
  } // namespace

  void add_kernels()
  {
    for (const auto &[name, n_components, in_batch] : {std::tuple("batch", 2U, true),
                                                       {"batch_with_gradients", 8U, true},
                                                       {"one_point", 2U, false}})
      add(std::string("closed_form/") + name,
          [n = n_components, batch = in_batch](benchmark::State &state) {
            const Timing timing = time_near_points(n, batch);
            state.counters = {{"U", timing.seconds / U()}, {"error", 1e-9 * timing.error}};
            return timing.seconds;
          });
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets())
      add(std::string("instruction_set/") + hwy::TargetName(target),
          [target](benchmark::State &state) {
            hwy::SetSupportedTargetsForTest(hwy::SupportedAndGeneratedTargets().back());
            const double baseline = time_near_points(2, true).seconds;
            hwy::SetSupportedTargetsForTest(target);
            const Timing timing = time_near_points(2, true);
            hwy::SetSupportedTargetsForTest(0);
            state.counters = {{"U", timing.seconds / U()},
                              {"error", 1e-9 * timing.error},
                              {"over_baseline", baseline / timing.seconds}};
            return timing.seconds;
          });
    // The first three are where constant, linear and discontinuous linear elements collocate.
    for (const auto &[name, points] : std::vector<std::pair<std::string, std::vector<Point>>>{
             {"centroid", {{0.5, 0.866 / 3, 0}}},
             {"three_vertices",
              {to_point(triangle[0]), to_point(triangle[1]), to_point(triangle[2])}},
             {"three_inside",
              {{0.25, 0.866 / 6, 0}, {0.75, 0.866 / 6, 0}, {0.5, 0.866 * 2 / 3, 0}}},
             {"height_1e-3", {{0.35, 0.2, 1e-3}}},
             {"height_1e-6", {{0.35, 0.2, 1e-6}}}})
      add("deal_ii_rules/" + name,
          [at = points](benchmark::State &state) { return against_deal_ii(state, at); });
    for (const auto &[name, tolerance] : {std::pair("1e-3", 1e-3), {"1e-6", 1e-6}, {"1e-9", 1e-9}})
    {
      add(std::string("gauss_points/sphere_") + name, [t = tolerance](benchmark::State &state) {
        return gauss_economy(state, icosphere(4), 10, t);
      });
      add(std::string("gauss_points/cube_") + name, [t = tolerance](benchmark::State &state) {
        return gauss_economy(state, box({1, 1, 1}, {16, 16, 16}).mesh(), 5, t);
      });
    }
  }
} // namespace benchmarks
