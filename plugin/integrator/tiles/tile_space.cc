#include "integrator/tiles/tile_space.h"

namespace nearbem::internal
{
  NodeSet::NodeSet(std::vector<double> points, const bool tapered, const LineRule &exact)
    : nodes(std::move(points))
    , weights(size())
    , scales(size(), 1)
    , modes(std::size_t{size()} * size())
  {
    const unsigned int n = size();
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        scales[i] /= j == i ? 1 : nodes[i] - nodes[j];

    const auto taper = [tapered](const double x) { return tapered ? 1 - x : 1; };
    std::vector<double> values(n);
    for (std::size_t q = 0; q < exact.points.size(); ++q)
    {
      const double x = 2 * exact.points[q] - 1;
      evaluate(x, values.data());
      for (unsigned int i = 0; i < n; ++i)
        weights[i] += 2 * exact.weights[q] * values[i] * taper(x) / taper(nodes[i]);
    }

    // Gram and Schmidt, on x times the row before.
    for (unsigned int m = 0; m < n; ++m)
    {
      double *const row = &modes[std::size_t{m} * n];
      for (unsigned int i = 0; i < n; ++i)
        row[i] = m == 0 ? std::sqrt(weights[i] * taper(nodes[i])) : nodes[i] * (row - n)[i];
      for (unsigned int l = 0; l <= m; ++l)
      {
        double product = 0;
        for (unsigned int i = 0; i < n; ++i)
          product += row[i] * modes[l * n + i];
        for (unsigned int i = 0; i < n; ++i)
          row[i] = l < m ? row[i] - product * modes[l * n + i] : row[i] / std::sqrt(product);
      }
    }
  }

  void NodeSet::evaluate(const double x, double *values, double *slopes) const
  {
    for (unsigned int i = 0; i < size(); ++i)
    {
      double value = scales[i];
      double slope = 0;
      for (unsigned int j = 0; j < size(); ++j)
        if (j != i)
        {
          slope = slope * (x - nodes[j]) + value;
          value *= x - nodes[j];
        }
      values[i] = value;
      if (slopes != nullptr)
        slopes[i] = slope;
    }
  }

  void TileSpace::evaluate(const Vec2 &at, double *values, Vec2 *gradients) const
  {
    if (kind == Kind::triangle)
    {
      const auto [s, t] = edge_coordinates(at, true);
      for (unsigned int j = 0; j < size(); ++j)
      {
        const auto &f = quadratics->functions[j];
        values[j] = f[0] + s * (f[1] + f[3] * s + f[4] * t) + t * (f[2] + f[5] * t);
        const Vec2 slope{f[1] + 2 * f[3] * s + f[4] * t, f[2] + f[4] * s + 2 * f[5] * t};
        if (gradients != nullptr)
          gradients[j] = {slope.x * (1 - t) / 2, slope.y / 2 - slope.x * (1 + at.x) / 4};
      }
      return;
    }

    double value[2][most_nodes];
    double slope[2][most_nodes];
    sets[0]->evaluate(at.x, value[0], slope[0]);
    sets[1]->evaluate(at.y, value[1], slope[1]);
    for (unsigned int j = 0, index = 0; j < counts[1]; ++j)
      for (unsigned int i = 0; i < counts[0]; ++i, ++index)
      {
        values[index] = value[0][i] * value[1][j];
        if (gradients != nullptr)
          gradients[index] = {slope[0][i] * value[1][j], value[0][i] * slope[1][j]};
      }
  }

  namespace
  {
    /// The Lagrange basis of the nodes in the monomials of a space, if those are quadratic.
    std::optional<FlatShapes> lagrange_quadratics(const TileSpace &space)
    {
      const bool total = space.kind == TileSpace::Kind::triangle;
      const unsigned int degree =
          total ? space.counts[0] - 1 : space.counts[0] + space.counts[1] - 2;
      if (degree > 2 || (space.kind == TileSpace::Kind::collapsed && space.counts[0] > 1))
        return {};

      // Each monomial starts as a function, and elimination leaves one that is 1 at one node only.
      constexpr std::array<NodeCounts, 6> powers{{{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}}};
      FlatShapes shapes{0, degree};
      for (unsigned int m = 0; m < powers.size(); ++m)
        if (powers[m][0] + powers[m][1] <= degree && powers[m][0] < space.counts[0] &&
            powers[m][1] < space.counts[1])
          shapes.functions[shapes.size++][m] = 1;
      for (unsigned int node = 0; node < shapes.size; ++node)
      {
        const Vec2 p = edge_coordinates(space.nodes[node], space.kind != TileSpace::Kind::square);
        const auto value = [&](const unsigned int j) {
          double sum = 0;
          for (unsigned int m = 0; m < powers.size(); ++m)
            sum +=
                shapes.functions[j][m] * std::pow(p.x, powers[m][0]) * std::pow(p.y, powers[m][1]);
          return sum;
        };
        for (unsigned int j = node + 1; j < shapes.size; ++j)
          if (std::abs(value(j)) > std::abs(value(node)))
            std::swap(shapes.functions[j], shapes.functions[node]);
        const double pivot = value(node);
        for (double &coefficient : shapes.functions[node])
          coefficient /= pivot;
        for (unsigned int j = 0; j < shapes.size; ++j)
        {
          const double excess = j == node ? 0 : value(j);
          for (unsigned int m = 0; m < powers.size(); ++m)
            shapes.functions[j][m] -= excess * shapes.functions[node][m];
        }
      }
      return shapes;
    }
  } // namespace

  TileSpaces::TileSpaces(const LineRules &lines,
                         const std::vector<std::vector<double>> &jacobi_nodes,
                         std::array<std::shared_ptr<const RuleLadder>, 3> ladders)
    : lines(lines)
    , ladders(std::move(ladders))
  {
    for (const bool tapered : {false, true})
      for (unsigned int n = 1; n <= max_line_points; ++n)
      {
        std::vector<double> nodes = tapered ? jacobi_nodes[n] : lines[n].points;
        for (double &x : nodes)
          x = 2 * x - 1;
        sets[tapered ? 1 : 0].emplace_back(std::move(nodes), tapered, lines[n / 2 + 1]);
      }
  }

  TileSpace TileSpaces::make(const TileSpace::Kind kind, const NodeCounts &counts) const
  {
    TileSpace space;
    space.kind = kind;
    space.counts = counts;
    if (kind == TileSpace::Kind::triangle)
    {
      std::size_t rule = 0;
      while ((*ladders[0])[rule].size() != counts[0] * (counts[0] + 1) / 2)
        ++rule;
      const TriangleRule &nodes = (*ladders[0])[rule];
      for (std::size_t q = 0; q < nodes.size(); ++q)
      {
        space.nodes.push_back(square_coordinates(nodes.points[q], true));
        space.weights.push_back(4 * nodes.weights[q] / (1 - nodes.points[q].y));
      }
    }
    else
    {
      space.sets = {{&sets[0].at(counts[0] - 1),
                     &sets[kind == TileSpace::Kind::collapsed ? 1 : 0].at(counts[1] - 1)}};
      for (unsigned int j = 0; j < counts[1]; ++j)
        for (unsigned int i = 0; i < counts[0]; ++i)
        {
          space.nodes.push_back({space.sets[0]->nodes[i], space.sets[1]->nodes[j]});
          space.weights.push_back(space.sets[0]->weights[i] * space.sets[1]->weights[j]);
        }
    }
    space.quadratics = lagrange_quadratics(space);
    const unsigned int degree = std::max(counts[0], counts[1]) - 1;
    if (kind == TileSpace::Kind::square && degree > 0 && degree <= 4)
    {
      std::vector<double> samples;
      for (const Vec2 &at : SquarePolynomial::sample_points(degree))
      {
        samples.resize(samples.size() + space.size());
        space.evaluate(at, &samples[samples.size() - space.size()]);
      }
      space.powers.emplace(degree, space.size(), std::move(samples), 1e-14);
    }
    return space;
  }

  const TileSpace &TileSpaces::get(const TileSpace::Kind kind, const NodeCounts &counts) const
  {
    const std::lock_guard<std::mutex> lock(mutex);
    auto found = spaces.find({kind, counts});
    if (found == spaces.end())
      found = spaces.emplace(std::pair(kind, counts), make(kind, counts)).first;
    return found->second;
  }

  const std::vector<double> &TileSpaces::values_at(const TileSpace &space,
                                                   const TileSpace &rule) const
  {
    const std::lock_guard<std::mutex> lock(mutex);
    std::vector<double> &table = tables[{&space, &rule}];
    if (table.empty())
    {
      table.resize(std::size_t{rule.size()} * space.size());
      for (std::size_t q = 0; q < rule.size(); ++q)
        if (&space == &rule)
          table[q * space.size() + q] = 1;
        else
          space.evaluate(rule.nodes[q], &table[q * space.size()]);
    }
    return table;
  }
} // namespace nearbem::internal
