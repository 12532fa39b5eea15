#include "acoustics/potentials.h"

#include "adapters/gauss_rules.h"
#include "algebra/stored_matrix.h"
#include "assembly/kernels/tile_blocks.h"

namespace nearbem::internal
{
  void Layers::add(const TileColumns &tile, const Complex *density)
  {
    const Complex *const end = density + tile.tile.space->size();
    if (std::all_of(density, end, [](const Complex &value) { return value == 0.; }))
      return;
    tiles.push_back(tile);
    densities.insert(densities.end(), density, end);
  }

  std::vector<Complex>
  Layers::at(std::vector<Site> rows, const Setup &setup, const Progress &progress) const
  {
    std::vector<Complex> result(rows.size());
    if (rows.empty() || tiles.empty())
      return result;
    const auto op = std::make_shared<TileOperator>(tile_spaces(), std::move(rows), tiles,
                                                   wavenumber, tolerance, mirrors);
    const bool compressed =
        tolerance >= 1e-10 && setup.compresses_product(result.size(), densities.size());
    const BlockLayout layout(places_of(op->rows), op->column_places(), compressed, setup.processes,
                             op->column_zones());
    setup.processes.together(
        [&] { op->integrate_near(layout.own_rows(), part_of(progress, 0, 2)); });
    add_product_once(layout, block_function(TileBlocks(op)), tolerance, densities.data(),
                     result.data(), part_of(progress, 1, 2));
    return result;
  }
} // namespace nearbem::internal
