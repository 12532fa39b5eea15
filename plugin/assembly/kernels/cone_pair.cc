#include "assembly/kernels/cone_pair.h"

#include "integrator/curved/surface_nodes.h"

#include <numeric>

namespace nearbem::internal
{
  namespace
  {
    /// A cone is halved if a singularity is within this ellipse.
    constexpr double smallest_ellipse = 1.8;

    /// More than this means that the cells nearly meet along a line or a face.
    constexpr std::size_t most_cones = 160;

    /// Fixes the lowest coordinate of a multilinear function.
    template <std::size_t n>
    std::array<Cone::Vertex, n / 2> section(const std::array<Cone::Vertex, n> &vertices,
                                            const double t)
    {
      std::array<Cone::Vertex, n / 2> result;
      for (std::size_t v = 0; v < n / 2; ++v)
        result[v] = between(vertices[2 * v], vertices[2 * v + 1], t);
      return result;
    }
  } // namespace

  PairScale::PairScale(const SurfaceCell &a, const SurfaceCell &b, const double k_modulus)
  {
    double farthest = 0;
    for (unsigned int v = 0; v < a.corners.size; ++v)
      for (unsigned int w = 0; w < b.corners.size; ++w)
        farthest = std::max(farthest, norm(a.corners.points[v] - b.corners.points[w]));
    const FlatCell first(a.corners);
    const FlatCell second(b.corners);
    single_layer = first.area * second.area / (4 * pi * farthest);
    derivative = 1 / farthest + k_modulus;
    curls = a.shapes->polynomials.degree * first.size / (2 * first.area) *
            b.shapes->polynomials.degree * second.size / (2 * second.area);
  }

  ConePair::ConePair(const LineRules &lines, const Complex &wavenumber, const double tolerance)
    : lines(lines)
    , tolerance(tolerance)
    , wave(wavenumber, tolerance / 16)
    , unweighted(lines)
  {
    for (LineRule &rule : unweighted)
      std::fill(rule.weights.begin(), rule.weights.end(), 1.);
  }

  std::array<double, 4> ConePair::ellipses(const Cone &cone) const
  {
    // x - y at the vertices, or for cells that touch its limit over xi.
    std::array<Vec3, 16> R;
    for (std::size_t v = 0; v < R.size(); ++v)
    {
      const Cone::Vertex &at = cone.vertices[v];
      if (cone.power == 0)
        R[v] = cells[0]->corners.points[0] - cells[1]->corners.points[0] +
               cells[0]->map->frame(at.x).position - cells[1]->map->frame(at.y).position;
      else if (v % 2 == 1)
      {
        const Cone::Vertex &tip = cone.vertices[v - 1];
        R[v - 1] = R[v] = tangent(cells[0]->map->frame(tip.x), at.x - tip.x) -
                          tangent(cells[1]->map->frame(tip.y), at.y - tip.y);
      }
    }

    // The same on a grid with the middles too, whose index has the digits 0, 1 and 2.
    constexpr std::array<std::size_t, 4> strides{{1, 3, 9, 27}};
    std::array<Vec3, 81> grid;
    for (std::size_t v = 0; v < R.size(); ++v)
      grid[2 * (v % 2 + v / 2 % 2 * 3 + v / 4 % 2 * 9 + v / 8 * 27)] = R[v];
    for (const std::size_t stride : strides)
      for (std::size_t i = 0; i < grid.size(); ++i)
        if (i / stride % 3 == 1)
          grid[i] = 0.5 * (grid[i - stride] + grid[i + stride]);

    std::array<double, 4> result{};
    for (std::size_t d = 0; d < 4; ++d)
    {
      double semi_major = 1e8;
      for (std::size_t i = 0; i < grid.size(); ++i)
        if (const std::size_t last = i + 2 * strides[d]; i / strides[d] % 3 == 0)
          semi_major = std::min(semi_major, (norm(grid[i]) + norm(grid[last])) /
                                                (norm(grid[last] - grid[i]) + 1e-300));
      result[d] = semi_major + std::sqrt(std::max(semi_major * semi_major - 1, 0.));
    }
    return result;
  }

  bool ConePair::choose_orders()
  {
    // The orders for the shape functions, and for the bend and the wave alone.
    double degree = 0;
    double total_degree = 0;
    unsigned int smooth = 0;
    for (const SurfaceCell *cell : cells)
    {
      Integrand integrand = cell->integrand(tolerance, std::abs(wave.k), 0);
      degree += integrand.shape_degree;
      total_degree += integrand.ray_degree;
      integrand.shape_degree = 0;
      Vec3 centre;
      smooth = std::max(smooth, cell->estimate(integrand, centre).order_for(HUGE_VAL));
    }
    // These are first guesses, which the comparison of two rules corrects. That bound is far from
    // sharp on a coarse curved cell, and a polynomial's highest terms are small.
    const double for_smooth_part = 1 + smooth / 5.;

    orders.clear();
    while (orders.size() < cones.size() && cones.size() <= most_cones)
    {
      Cone &cone = cones[orders.size()];
      const std::array<double, 4> s = ellipses(cone);
      if (const auto *nearest = std::min_element(s.begin(), s.end()); *nearest < smallest_ellipse)
      {
        const std::array<Cone, 2> halves =
            cone.halves(static_cast<unsigned int>(nearest - s.begin()));
        cone = halves[0];
        cones.push_back(halves[1]);
        continue;
      }
      // Each is for the coarser of the two rules that are compared.
      Orders &n = orders.emplace_back();
      for (unsigned int d = 0; d < 4; ++d)
      {
        // Along xi both parameters of both cells change.
        const double along =
            cone.power == 0 ? degree / 2 : (d == 0 ? 0.7 * total_degree + 1 : degree);
        const double for_singularity = -std::log(8 * tolerance) / (2 * std::log(s[d]));
        n[d] = static_cast<unsigned int>(std::ceil(
            std::max(std::max(for_singularity, for_smooth_part) + 0.15 * along, along / 2 + 1)));
      }
    }
    return orders.size() == cones.size();
  }

  void ConePair::flush(const PairKernel &kernel)
  {
    for (unsigned int side = 0; side < 2; ++side)
    {
      const SurfaceCell &cell = *cells[side];
      map_nodes(parameters[side], *cell.map, cell.reversed, cell.shapes->polynomials, {},
                nodes[side]);
      parameters[side].size = 0;
    }
    add_matched_pairs(kernel, nodes[0], nodes[1],
                      cells[0]->corners.points[0] - cells[1]->corners.points[0], sums.data());
  }

  void ConePair::sum(const PairKernel &kernel,
                     const Cone &cone,
                     const Orders &n,
                     std::vector<Complex> &entries)
  {
    sums.assign(std::size_t{cells[0]->shapes->size()} * cells[1]->shapes->size(), ValueGroup{});
    const auto for_each = [&](const unsigned int d, const auto &vertices, const auto &action) {
      for (unsigned int q = 0; q < n[d]; ++q)
        action(section(vertices, lines[n[d]].points[q]), lines[n[d]].points[q],
               lines[n[d]].weights[q]);
    };
    for_each(0, cone.vertices, [&](const auto &cube, const double xi, const double xi_weight) {
      const double radial = xi_weight * std::pow(xi, cone.power);
      for_each(1, cube, [&](const auto &square, double, const double r_weight) {
        for_each(2, square, [&](const auto &ends, double, const double s_weight) {
          const auto &[from, to] = ends;
          const double weight = radial * r_weight * s_weight * from.factors.x * from.factors.y;
          parameters[0].add_line({from.x.x, from.x.y, weight},
                                 {to.x.x - from.x.x, to.x.y - from.x.y, 0}, lines[n[3]]);
          parameters[1].add_line({from.y.x, from.y.y, 1}, {to.y.x - from.y.x, to.y.y - from.y.y, 0},
                                 unweighted[n[3]]);
          if (parameters[0].size + n[3] > 256)
            flush(kernel);
        });
      });
    });
    flush(kernel);

    entries.resize(sums.size());
    for (std::size_t i = 0; i < sums.size(); ++i)
      entries[i] = {std::accumulate(sums[i].re, sums[i].re + group_size, 0.),
                    std::accumulate(sums[i].im, sums[i].im + group_size, 0.)};
  }

  bool ConePair::integrate(const SurfaceCell &test,
                           const Weights &test_weights,
                           const SurfaceCell &trial,
                           const Weights &trial_weights,
                           LocalMatrix &result)
  {
    cells = {{&test, &trial}};
    // The rules do not see a gap, which changes the entries by about its width over the cells'.
    const auto width = [](const FlatCell &plane) { return plane.area / plane.size; };
    find_cones(test, trial,
               tolerance / 100 *
                   std::min(width(FlatCell(test.corners)), width(FlatCell(trial.corners))),
               cones);
    if (cones.empty() || !choose_orders())
      return false;

    const PairKernel kernel{wave, test_weights, trial_weights,
                            test_weights.derivative != 0. && trial_weights.derivative != 0.};
    const PairScale scale(test, trial, std::abs(wave.k));
    const auto size = [](const Complex &a, const Complex &b) { return std::abs(a * b); };
    // Two rules differ by the error of the coarser, which is over twice that of the finer.
    const double allowed =
        2 * tolerance * scale.single_layer / static_cast<double>(cones.size()) *
        (size(test_weights.value, trial_weights.value) +
         scale.derivative * (size(test_weights.value, trial_weights.derivative) +
                             size(test_weights.derivative, trial_weights.value)) +
         (scale.curls + std::abs(wave.k_squared)) *
             size(test_weights.derivative, trial_weights.derivative));
    for (unsigned int side = 0; side < 2; ++side)
      nodes[side].clear(cells[side]->shapes->size() * (kernel.by_parts ? maue::first_normal : 1));

    for (std::size_t c = 0; c < cones.size(); ++c)
    {
      const auto agree = [allowed](const Complex &a, const Complex &b) {
        return std::abs(a - b) <= allowed;
      };
      fine.clear();
      Orders &n = orders[c];
      do
      {
        if (*std::max_element(n.begin(), n.end()) > max_line_points)
          return false;
        coarse.swap(fine);
        sum(kernel, cones[c], n, fine);
        for (unsigned int &order : n)
          ++order;
      } while (!std::equal(coarse.begin(), coarse.end(), fine.begin(), fine.end(), agree));
      std::transform(fine.begin(), fine.end(), result.entries.begin(), result.entries.begin(),
                     std::plus<>());
    }
    return true;
  }
} // namespace nearbem::internal
