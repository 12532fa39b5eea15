#include "assembly/kernels/tile_operator.h"

#include "base/kernels/tree_search.h"
#include "base/parallel.h"

#include <atomic>
#include <numeric>

namespace nearbem::internal
{
  std::vector<Box> places_of(const std::vector<Site> &sites)
  {
    std::vector<Box> boxes(sites.size());
    for (std::size_t i = 0; i < sites.size(); ++i)
      boxes[i].include(sites[i].point);
    return boxes;
  }

  TileOperator::TileOperator(const TileSpaces &spaces,
                             std::vector<Site> row_sites,
                             std::vector<TileColumns> tile_columns,
                             const Complex &wavenumber,
                             const double tolerance,
                             std::vector<Mirror> images)
    : wave(wavenumber, tolerance)
    , rows(std::move(row_sites))
    , tiles(std::move(tile_columns))
    , mirrors(std::move(images))
    , prepared(tiles.size())
    , first_neighbour(rows.size() + 1)
    , spaces(spaces)
    , tolerance(tolerance)
    , row_tree(places_of(rows))
  {
    std::vector<SurfaceNode> nodes;
    for (unsigned int t = 0; t < tiles.size(); ++t)
    {
      const auto &[tile, layer, first_row, room] = tiles[t];
      Prepared &own = prepared[t];
      own.rule = far_rule(spaces, tile, std::abs(wavenumber), tolerance);
      own.zone = tile.shape->box;
      own.zone.widen(own.rule.reach);
      own.first_source = sources.size();
      if (own.rule.nodes != tile.space)
        own.values = spaces.values_at(*tile.space, *own.rule.nodes).data();
      nodes.clear();
      tile.map_rule(*own.rule.nodes, nodes);
      for (const SurfaceNode &node : nodes)
        sources.push_back({node.point,
                           node.normal,
                           {node.weight * layer.value, node.weight * layer.derivative},
                           room});
      for (unsigned int function = 0; function < tile.space->size(); ++function)
        columns.push_back({t, function});
    }
  }

  std::vector<Box> TileOperator::column_places() const
  {
    std::vector<Box> boxes(columns.size());
    for (std::size_t j = 0; j < columns.size(); ++j)
    {
      const Tile &tile = tiles[columns[j].tile].tile;
      boxes[j].include(tile.face().point(tile.space->nodes[columns[j].function]));
    }
    return boxes;
  }

  std::vector<Box> TileOperator::column_zones() const
  {
    std::vector<Box> boxes;
    boxes.reserve(columns.size());
    for (const Column &column : columns)
      boxes.push_back(prepared[column.tile].zone);
    return boxes;
  }

  std::vector<unsigned int> TileOperator::rows_near(const std::size_t tile,
                                                    const std::vector<bool> &wanted) const
  {
    // A point of the fluid is nearer to a tile than to any image of it.
    std::vector<unsigned int> found;
    search_tree(
        row_tree, [&](const Box &box) { return boxes_within(box, prepared[tile].zone, 0); },
        [&](const unsigned int row) {
          if ((wanted.empty() || wanted[row]) &&
              tiles[tile].tile.shape->distance_bound(rows[row].point) < prepared[tile].rule.reach)
            found.push_back(row);
        });
    return found;
  }

  double TileOperator::near_bytes() const
  {
    const std::size_t step = 1 + tiles.size() / 500;
    double bytes = 0;
    for (std::size_t t = 0; t < tiles.size(); t += step)
      bytes += static_cast<double>(step * rows_near(t, {}).size() *
                                   (tiles[t].tile.space->size() * sizeof(Complex) +
                                    sizeof(Neighbour) + sizeof(unsigned int)));
    return bytes;
  }

  void TileOperator::integrate_tile(const std::size_t t, TileIntegrator &integrator)
  {
    const auto &[tile, layer, first_row, room] = tiles[t];
    Prepared &own = prepared[t];
    const unsigned int size = tile.space->size();
    own.near_entries.assign(own.near_rows.size() * size, 0);
    std::vector<TileTarget> targets;
    std::vector<std::size_t> positions;
    std::vector<Complex> sums;
    for (const Mirror &mirror : mirrors)
    {
      targets.clear();
      positions.clear();
      for (std::size_t i = 0; i < own.near_rows.size(); ++i)
      {
        const std::size_t row = own.near_rows[i];
        Mirror image = mirror;
        image.sign *= mirror.between(rows[row].room, room);
        TileTarget target{reflected(image, rows[row])};
        // A tile that lies in a plane is its own image.
        if (row >= first_row && row < first_row + size &&
            (mirror.is_identity() || image.sign != 0) &&
            norm(target.site.point - rows[row].point) <= 1e-10 * tile.shape->width())
        {
          target.node = static_cast<unsigned int>(row - first_row);
          own.near_entries[i * size + target.node] +=
              (room == Room::cap ? 2. : 1.) * jump_from_behind(rows[row].weights, layer);
        }
        if (image.sign != 0)
        {
          targets.push_back(target);
          positions.push_back(i);
        }
      }
      if (targets.size() == own.near_rows.size())
        integrator.add(tile, layer, targets, own.near_entries.data());
      else if (!targets.empty())
      {
        sums.assign(targets.size() * size, 0);
        integrator.add(tile, layer, targets, sums.data());
        for (std::size_t entry = 0; entry < sums.size(); ++entry)
          own.near_entries[positions[entry / size] * size + entry % size] += sums[entry];
      }
    }
  }

  void TileOperator::integrate_near(const std::vector<bool> &wanted,
                                    const std::function<void(double)> &progress)
  {
    const bool with_derivative = std::any_of(
        rows.begin(), rows.end(), [](const Site &row) { return row.weights.derivative != 0.; });
    std::vector<std::optional<TileIntegrator>> integrators(n_workers());
    std::atomic<std::size_t> done{0};
    parallel_for(tiles.size(), [&](const std::size_t t, const unsigned int worker) {
      if (!integrators[worker])
        integrators[worker].emplace(spaces, wave.k, tolerance, with_derivative);
      prepared[t].near_rows = rows_near(t, wanted);
      if (!prepared[t].near_rows.empty())
        integrate_tile(t, *integrators[worker]);
      if (const std::size_t count = ++done; worker == 0 && progress)
        progress(static_cast<double>(count) / static_cast<double>(tiles.size()));
    });

    for (const Prepared &own : prepared)
      for (const unsigned int row : own.near_rows)
        ++first_neighbour[row + 1];
    std::partial_sum(first_neighbour.begin(), first_neighbour.end(), first_neighbour.begin());
    neighbours.resize(first_neighbour.back());
    std::vector<std::size_t> next = first_neighbour;
    for (unsigned int t = 0; t < tiles.size(); ++t)
      for (unsigned int position = 0; position < prepared[t].near_rows.size(); ++position)
        neighbours[next[prepared[t].near_rows[position]]++] = {t, position};
  }
} // namespace nearbem::internal
