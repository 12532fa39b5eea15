#include "assembly/kernels/tile_blocks.h"

#include "base/kernels/tree_search.h"

namespace nearbem::internal
{
  bool TileBlocks::Gathered::renew(const IndexList &indices)
  {
    if (std::equal(list.begin(), list.end(), indices.data, indices.data + indices.size))
      return false;
    list.assign(indices.data, indices.data + indices.size);
    box = Box();
    return true;
  }

  void TileBlocks::Gathered::gather(const std::vector<Site> &sites,
                                    const std::vector<unsigned int> &indices)
  {
    n_groups = n_groups_for(indices.size());
    groups.resize(std::max(groups.size(), n_groups));
    rooms.resize(n_groups * group_size);
    for (std::size_t i = 0; i < rooms.size(); ++i)
    {
      const Site &site = sites[indices[std::min(i, indices.size() - 1)]];
      groups[i / group_size].set(i % group_size, site);
      rooms[i] = site.room;
    }
  }

  const TileBlocks::Gathered &TileBlocks::select_rows(const IndexList &list)
  {
    Gathered &rows = row_selections[list.size > 1 ? 1 : 0];
    if (rows.renew(list))
    {
      for (const unsigned int row : rows.list)
        rows.box.include(op->rows[row].point);
      rows.gather(op->rows, rows.list);
    }
    return rows;
  }

  const TileBlocks::GatheredColumns &TileBlocks::select_columns(const IndexList &list)
  {
    GatheredColumns &selected = column_selections[list.size > 1 ? 1 : 0];
    if (!selected.renew(list))
      return selected;
    selected.sources.clear();
    selected.terms.clear();
    by_tile.clear();
    for (unsigned int j = 0; j < list.size; ++j)
    {
      const auto [tile, function] = op->columns[list.data[j]];
      const TileOperator::Prepared &own = op->prepared[tile];
      selected.box.include(own.zone);
      if (own.values != nullptr)
        by_tile.push_back(j);
      else
      {
        selected.terms.push_back({static_cast<unsigned int>(selected.sources.size()), j, 1});
        selected.sources.push_back(static_cast<unsigned int>(own.first_source + function));
      }
    }

    // The columns of a tile whose rule is not its own nodes share that rule's sources.
    std::sort(by_tile.begin(), by_tile.end(), [&](const unsigned int a, const unsigned int b) {
      return list.data[a] < list.data[b];
    });
    for (auto begin = by_tile.begin(), end = begin; begin != by_tile.end(); begin = end)
    {
      const unsigned int tile = op->columns[list.data[*begin]].tile;
      while (end != by_tile.end() && op->columns[list.data[*end]].tile == tile)
        ++end;
      const TileOperator::Prepared &own = op->prepared[tile];
      const unsigned int n_functions = op->tiles[tile].tile.space->size();
      for (unsigned int s = 0; s < own.rule.nodes->size(); ++s)
      {
        const std::size_t n_before = selected.terms.size();
        for (auto j = begin; j != end; ++j)
          if (const double factor =
                  own.values[s * n_functions + op->columns[list.data[*j]].function];
              factor != 0)
            selected.terms.push_back(
                {static_cast<unsigned int>(selected.sources.size()), *j, factor});
        if (selected.terms.size() > n_before)
          selected.sources.push_back(static_cast<unsigned int>(own.first_source + s));
      }
    }
    if (list.size > 1)
      selected.gather(op->sources, selected.sources);
    return selected;
  }

  void TileBlocks::fill(const IndexList &row_list, const IndexList &column_list, Complex *block)
  {
    if (row_list.size == 0 || column_list.size == 0)
      return;
    const Gathered &rows = select_rows(row_list);
    const GatheredColumns &columns = select_columns(column_list);
    std::fill_n(block, row_list.size * column_list.size, 0.);
    if (row_list.size < group_size && row_list.size < column_list.size)
      add_by_rows(rows, columns, block);
    else
      add_by_sources(rows, columns, block);
    if (boxes_within(rows.box, columns.box, 0))
      set_near(rows, columns, block);
  }

  bool TileBlocks::probe(const unsigned int side,
                         const IndexList &list,
                         const std::vector<Vec3> &points,
                         Complex *block)
  {
    const Gathered &sites = side == 0 ? select_rows(list) : select_columns(list);
    if (list.size < 2 || std::adjacent_find(sites.rooms.begin(), sites.rooms.end(),
                                            std::not_equal_to<>()) != sites.rooms.end())
      return false;
    std::fill_n(block, list.size * points.size(), 0.);
    values.resize(std::max(values.size(), sites.n_groups));
    for (const Vec3 &point : points)
    {
      site_kernels(op->wave, {point, {}, {1., 0.}}, sites.groups.data(), sites.n_groups, false,
                   values.data());
      if (side == 0)
        add_interleaved(values.data(), 1, list.size, 1, block);
      else
        for (const Term &term : column_selections[1].terms)
          block[term.column] +=
              term.factor * values[term.source / group_size].get(term.source % group_size);
      block += list.size;
    }
    return true;
  }

  void TileBlocks::evaluate(const Site &one, const bool is_row, const Gathered &many)
  {
    values.resize(std::max(values.size(), many.n_groups));
    if (op->mirrors[0].by_rooms == nullptr)
    {
      for (const Mirror &mirror : op->mirrors)
        site_kernels(op->wave, reflected(mirror, one), many.groups.data(), many.n_groups,
                     !mirror.is_identity(), values.data());
      return;
    }
    of_image.resize(values.size());
    std::fill_n(values.begin(), many.n_groups, ValueGroup{});
    for (const Mirror &mirror : op->mirrors)
    {
      const auto factor = [&](const Room other) {
        return is_row ? mirror.between(one.room, other) : mirror.between(other, one.room);
      };
      if (std::all_of(many.rooms.begin(), many.rooms.end(),
                      [&](const Room other) { return factor(other) == 0; }))
        continue;
      site_kernels(op->wave, reflected(mirror, one), many.groups.data(), many.n_groups, false,
                   of_image.data());
      // Between points that do not see each other the kernel need not be finite.
      for (std::size_t i = 0; i < many.rooms.size(); ++i)
        if (const double weight = factor(many.rooms[i]); weight != 0)
        {
          values[i / group_size].re[i % group_size] +=
              weight * of_image[i / group_size].re[i % group_size];
          values[i / group_size].im[i % group_size] +=
              weight * of_image[i / group_size].im[i % group_size];
        }
    }
  }

  void TileBlocks::add_by_rows(const Gathered &rows, const GatheredColumns &columns, Complex *block)
  {
    const std::size_t n_rows = rows.list.size();
    for (std::size_t i = 0; i < n_rows; ++i)
    {
      evaluate(op->rows[rows.list[i]], true, columns);
      for (const Term &term : columns.terms)
        block[term.column * n_rows + i] +=
            term.factor * values[term.source / group_size].get(term.source % group_size);
    }
  }

  void
  TileBlocks::add_by_sources(const Gathered &rows, const GatheredColumns &columns, Complex *block)
  {
    const std::size_t n_rows = rows.list.size();
    auto term = columns.terms.begin();
    for (unsigned int s = 0; s < columns.sources.size(); ++s)
    {
      evaluate(op->sources[columns.sources[s]], false, rows);
      for (; term != columns.terms.end() && term->source == s; ++term)
        add_interleaved(values.data(), 1, n_rows, term->factor, block + term->column * n_rows);
    }
  }

  void TileBlocks::set_near(const Gathered &rows, const GatheredColumns &columns, Complex *block)
  {
    const std::vector<unsigned int> &list = columns.list;
    by_tile.resize(list.size());
    for (unsigned int j = 0; j < list.size(); ++j)
      by_tile[j] = j;
    std::sort(by_tile.begin(), by_tile.end(),
              [&](const unsigned int a, const unsigned int b) { return list[a] < list[b]; });
    const auto column_at = [&](const std::size_t at) { return op->columns[list[by_tile[at]]]; };
    tile_starts.resize(op->tiles.size(), absent);
    for (auto at = static_cast<unsigned int>(list.size()); at-- > 0;)
      tile_starts[column_at(at).tile] = at;

    const std::size_t n_rows = rows.list.size();
    for (std::size_t i = 0; i < n_rows; ++i)
      for (std::size_t n = op->first_neighbour[rows.list[i]];
           n < op->first_neighbour[rows.list[i] + 1]; ++n)
        if (const auto [tile, position] = op->neighbours[n]; tile_starts[tile] != absent)
        {
          const TileOperator::Prepared &own = op->prepared[tile];
          const std::size_t first = std::size_t{position} * op->tiles[tile].tile.space->size();
          for (std::size_t at = tile_starts[tile]; at < list.size() && column_at(at).tile == tile;
               ++at)
            block[by_tile[at] * n_rows + i] = own.near_entry(first + column_at(at).function);
        }
    for (const unsigned int column : list)
      tile_starts[op->columns[column].tile] = absent;
  }
} // namespace nearbem::internal
