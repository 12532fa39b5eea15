// The integrals of a tile's basis functions against a nearly singular kernel, line by line.
#pragma once

#include "integrator/curved/parameter_nodes.h"
#include "integrator/node_sums.h"
#include "integrator/tiles/site_sums.h"
#include "integrator/tiles/tile.h"

namespace nearbem::internal
{
  /// What is integrated: the kernel between `target` and a tile's face.
  struct TileIntegrand
  {
    const Wave &wave;
    const Tile &tile;
    /// Its point is an offset from the face's origin.
    Site target;
    /// Of the single and the double layer.
    Weights layer;
  };

  /// Lines of the square along one parameter.
  struct LineBundle
  {
    /// 0 if they run along u, and 1 if along v.
    unsigned int direction;
    /// The range of that parameter.
    double from, to;
    /// The other parameter of each line, and its weight. Both are padded to whole groups.
    const std::vector<double> &places;
    const std::vector<double> &weights;
    const LineRules &rules;
    const LineOrder &order;
  };

  /// Adds the integrals over the lines, one for each basis function. Each vector lane takes a line,
  /// with the sinh substitution about that line's own nearest point, so that a sheared or tapered
  /// tile needs no more nodes than a square.
  void add_line_sums(const TileIntegrand &integrand, const LineBundle &lines, Complex *sums);

  /// The same for scattered nodes. `parameters` are offsets from `centre`, and `nodes` are their
  /// images, with one weight each, as offsets from the target.
  void add_scattered_sums(const TileIntegrand &integrand,
                          const Vec2 &centre,
                          const ParameterNodes &parameters,
                          const Nodes &nodes,
                          Complex *sums);
} // namespace nearbem::internal
