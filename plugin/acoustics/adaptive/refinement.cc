#include "acoustics/adaptive/refinement.h"

namespace nearbem::internal
{
  namespace
  {
    using Modes = std::array<Complex, TileSpace::largest>;

    /// The coefficients of the orthonormal polynomials. With `is_dual` they are those of a
    /// functional, so that the sum of the products of the two kinds is that of the values.
    Modes modes_of(const TileSpace &space, const Complex *values, const bool is_dual)
    {
      const auto [n_u, n_v] = space.counts;
      const std::vector<double> &along_u = space.sets[0]->modes;
      const std::vector<double> &along_v = space.sets[1]->modes;
      Modes half{};
      for (unsigned int j = 0; j < n_v; ++j)
        for (unsigned int i = 0; i < n_u; ++i)
        {
          // The polynomial of degree 0 holds the roots of the weights.
          const double root = along_u[i] * along_v[j];
          for (unsigned int m = 0; m < n_u; ++m)
            half[j * n_u + m] +=
                along_u[m * n_u + i] * (is_dual ? 1 / root : root) * values[j * n_u + i];
        }
      Modes modes{};
      for (unsigned int l = 0; l < n_v; ++l)
        for (unsigned int j = 0; j < n_v; ++j)
          for (unsigned int m = 0; m < n_u; ++m)
            modes[l * n_u + m] += along_v[l * n_v + j] * half[j * n_u + m];
      return modes;
    }

    /// The norm of the coefficients that have one degree in a direction.
    double norm_of_degree(const Modes &modes,
                          const NodeCounts &counts,
                          const unsigned int direction,
                          const unsigned int degree)
    {
      double size = 0;
      for (unsigned int other = 0; other < counts[1 - direction]; ++other)
        size = std::hypot(
            size,
            std::abs(
                modes[direction == 0 ? other * counts[0] + degree : degree * counts[0] + other]));
      return size;
    }

    Indicator indicator_of(const TileSpace &space,
                           const Complex *solution,
                           const Complex *residual,
                           const Complex *adjoint)
    {
      Indicator indicator;
      if (space.kind == TileSpace::Kind::triangle)
      {
        // The mean of the residual, and the rest, which would otherwise cancel by chance.
        Complex whole = 0;
        for (unsigned int i = 0; i < space.size(); ++i)
          whole += residual[i] * adjoint[i];
        indicator.shares.fill(std::abs(whole) / 2);
        return indicator;
      }

      // What the coarser level lacks in a direction is the highest degree in it. The lower degrees
      // of the residual, which its nodes missed, are shared out in the same proportion.
      const NodeCounts &counts = space.counts;
      const Modes x = modes_of(space, solution, false);
      const Modes r = modes_of(space, residual, false);
      const Modes z = modes_of(space, adjoint, true);
      std::array<Complex, 4> sums{};
      for (unsigned int i = 0; i < space.size(); ++i)
        sums[(i % counts[0] + 1 == counts[0] ? 1 : 0) + (i / counts[0] + 1 == counts[1] ? 2 : 0)] +=
            r[i] * z[i];
      const std::array<double, 2> tops{{norm_of_degree(r, counts, 0, counts[0] - 1),
                                        norm_of_degree(r, counts, 1, counts[1] - 1)}};
      for (unsigned int d = 0; d < 2; ++d)
      {
        indicator.shares[d] =
            std::abs(sums[1 + d]) + std::abs(sums[3]) / 2 +
            std::abs(sums[0]) * (tops[d] == 0 ? 0 : tops[d] / (tops[0] + tops[1]));
        // Pairs of degrees, since a symmetric function lacks every other one.
        const auto pair = [&](const unsigned int last) {
          return std::hypot(norm_of_degree(x, counts, d, last),
                            norm_of_degree(x, counts, d, last - 1));
        };
        if (const unsigned int n = counts[d]; n >= 5 && pair(n - 3) > 0)
          indicator.decays[d] = std::sqrt(pair(n - 1) / pair(n - 3));
      }
      return indicator;
    }
  } // namespace

  std::vector<Indicator> indicators_of(const NodalSpace &space,
                                       const std::vector<Complex> &solution,
                                       const std::vector<Complex> &residual,
                                       const std::vector<Complex> &adjoint)
  {
    std::vector<Indicator> all;
    for (std::size_t cell = 0; cell < space.tiles.size(); ++cell)
    {
      const std::size_t first = space.first[cell];
      all.push_back(indicator_of(*space.tiles[cell].space, &solution[first], &residual[first],
                                 &adjoint[first]));
    }
    return all;
  }

  Refiner::Refiner(const Boundary &boundary,
                   const SharpSides &sides,
                   const Tiling &tiling,
                   std::vector<Indicator> indicators,
                   const double k_modulus)
    : boundary(boundary)
    , sides(sides)
    , tiling(tiling)
    , indicators(std::move(indicators))
    , k_modulus(k_modulus)
  {}

  double Refiner::remaining_error() const
  {
    double sum = 0;
    double total = 0;
    for (std::size_t c = 0; c < tiling.size(); ++c)
      for (unsigned int d = 0; d < 2; ++d)
      {
        const TilingCell &cell = tiling[c];
        // At an edge the error falls only as a power of the degree, so each degree gains less.
        const double at_edge = std::max(0.8, (cell.counts[d] - 1) / 2.5);
        const Sharpness sharpest = std::max(sides.of(cell, d, 0), sides.of(cell, d, 1));
        const double elsewhere =
            std::clamp(indicators[c].decays[d], sharpest == Sharpness::weak ? 0.6 : 0.45, 1.);
        sum += indicators[c].shares[d] * (sharpest == Sharpness::strong ? at_edge : elsewhere);
        total += indicators[c].shares[d];
      }
    return total > 0 ? sum / total : 1;
  }

  double Refiner::threshold(const double fraction) const
  {
    std::vector<double> shares;
    for (const Indicator &indicator : indicators)
      shares.insert(shares.end(), indicator.shares.begin(), indicator.shares.end());
    std::sort(shares.begin(), shares.end());
    double left = fraction * std::accumulate(shares.begin(), shares.end(), 0.);
    std::size_t first = 0;
    while (first + 1 < shares.size() && (left -= shares[first]) >= 0)
      ++first;
    // Cells that are alike but for rounding are treated alike.
    return 0.9 * shares[first];
  }

  bool Refiner::is_singular(const TilingCell &cell,
                            const unsigned int direction,
                            const unsigned int end,
                            const double decay) const
  {
    const unsigned int n = cell.counts[direction];
    const Sharpness sharpness = sides.of(cell, direction, end);
    if (sharpness == Sharpness::smooth ||
        cell.phase(direction, k_modulus) > TUNE("RESOLVED", 0.5) * n)
      return false;
    return sharpness == Sharpness::strong ? n >= TUNE("NS", 3)
                                          : n >= 5 && decay > TUNE("DECAY", 0.35);
  }

  void Refiner::refine(TilingCell cell,
                       const unsigned int direction,
                       const double decay,
                       Tiling &parts) const
  {
    const double grading = TUNE("GRADE", 0.15);
    std::vector<double> cuts;
    for (unsigned int end = 0; end < 2; ++end)
      if (is_singular(cell, direction, end, decay) && cell.can_split(boundary, direction, grading))
        cuts.push_back((2. * end - 1) * (1 - 2 * grading));
    unsigned int &n = cell.counts[direction];
    if (!cuts.empty())
    {
      // A thin strip takes few nodes across. What is left of the cell is close to the edge too.
      std::vector<TilingCell> strips = cell.split(boundary, direction, cuts);
      for (std::size_t s = 0; s < strips.size(); ++s)
        strips[s].counts[direction] = s == (cuts[0] < 0 ? 1U : 0U)
                                          ? std::max<unsigned int>(n, TUNE("NREST", 4))
                                          : std::min<unsigned int>(n, TUNE("NTHIN", 3));
      parts.insert(parts.end(), strips.begin(), strips.end());
    }
    else if ((n >= most_adaptive_nodes || (n >= 6 && decay > TUNE("SLOW", 0.55) &&
                                           cell.phase(direction, k_modulus) < 0.4 * n)) &&
             cell.can_split(boundary, direction, 0.5))
    {
      n = n - n / 4;
      const std::vector<TilingCell> halves = cell.split(boundary, direction, {0});
      parts.insert(parts.end(), halves.begin(), halves.end());
    }
    else
    {
      n = std::min(n + 1, most_adaptive_nodes);
      parts.push_back(std::move(cell));
    }
  }

  Tiling Refiner::refined(const double left) const
  {
    const double least = threshold(left);
    Tiling result;
    for (std::size_t c = 0; c < tiling.size(); ++c)
    {
      Tiling parts{tiling[c]};
      for (const unsigned int d : {1, 0})
        for (double share = indicators[c].shares[d], step = 0;
             share >= least && share > 0 && step < TUNE("STEPS", 1);
             share /= TUNE("GAIN", 30), ++step)
        {
          Tiling finer;
          for (const TilingCell &part : parts)
            refine(part, d, indicators[c].decays[d], finer);
          parts.swap(finer);
        }
      result.insert(result.end(), parts.begin(), parts.end());
    }
    return result;
  }

  Tiling Refiner::coarsened(const double spare) const
  {
    const double most = threshold(spare);
    Tiling result = tiling;
    for (std::size_t c = 0; c < tiling.size(); ++c)
      for (unsigned int d = 0; d < 2; ++d)
        if (indicators[c].shares[d] < most && result[c].counts[d] > 3)
          --result[c].counts[d];
    return result;
  }
} // namespace nearbem::internal
