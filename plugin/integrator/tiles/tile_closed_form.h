// The closed form on flat tiles.
#pragma once

#include "integrator/flat/high_degree.h"
#include "integrator/tiles/site_sums.h"
#include "integrator/tiles/tile.h"

namespace nearbem::internal
{
  /// A point at which a tile's integrals are wanted.
  struct TileTarget
  {
    static constexpr unsigned int off_the_tile = -1;

    /// From the origin of the tile's face. That keeps the digits that a small tile far from the
    /// origin of space would lose.
    Vec3 offset(const Tile &tile) const
    {
      return node == off_the_tile ? site.point - tile.face().origin
                                  : tile.face().map.frame(tile.space->nodes[node]).position;
    }

    Site site;
    /// The tile's own node that it is, with the normal there. The integrals are then principal
    /// values and finite parts.
    unsigned int node = off_the_tile;
  };

  /// Unless the tile is a sliver, up to degree 2 in position it serves every target. On
  /// parallelograms of higher degrees it serves those at which it keeps the tolerance.
  class TileClosedForm
  {
  public:
    TileClosedForm(const TileSpaces &spaces, const IntegralSettings &settings)
      : spaces(spaces)
      , settings(settings)
      , high_degree(settings)
    {}

    /// As TileIntegrator::add(). Returns which targets it has served.
    const std::vector<bool> &add(const Tile &tile,
                                 const Weights &layer,
                                 const std::vector<TileTarget> &targets,
                                 Complex *sums);

  private:
    /// Fills the batch and `served`.
    void evaluate(const Tile &tile, const std::vector<TileTarget> &targets);

    const TileSpaces &spaces;
    const IntegralSettings settings;
    /// By degree, made when first needed.
    std::array<std::unique_ptr<FlatIntegrator>, 3> flat_integrators;
    HighDegreeForm high_degree;
    PointBatch batch;
    std::vector<Vec3> points;
    std::vector<bool> served;
  };
} // namespace nearbem::internal
