// What the rows or the columns of an operator stand for: points, or functions on cells.
#pragma once

#include "assembly/kernels/mirror.h"
#include "base/kernels/cluster_tree.h"

namespace nearbem::internal
{
  using Cells = std::vector<SurfaceCell>;

  class Side
  {
  public:
    /// For a shape function that belongs to no row or column.
    static constexpr unsigned int no_dof = -1;

    /// One index for each point. A direction is only read where there is a derivative weight.
    /// If `present` is given, the rows of the other points are zero.
    Side(const std::vector<Vec3> &points,
         const std::vector<Vec3> &directions,
         const std::vector<bool> &present = {});

    /// `dofs` has the index of each shape function of each cell in turn.
    Side(std::shared_ptr<const Cells> cells,
         const std::vector<unsigned int> &dofs,
         std::size_t n_dofs);

    std::size_t n_dofs() const { return first_piece.size() - 1; }
    unsigned int n_shapes(const std::size_t element) const
    {
      return cells ? (*cells)[element].shapes->size() : 1;
    }

    /// The supports.
    std::vector<Box> boxes() const;

    /// A shape function of an element.
    struct Piece
    {
      unsigned int element;
      unsigned int shape;
    };

    /// Null for points.
    std::shared_ptr<const Cells> cells;
    /// Whether sum_pairs() can take every element.
    bool simple = true;
    bool linear = false;
    unsigned int max_shapes = 1;
    std::vector<Element> elements;
    /// The pieces of dof i are those from first_piece[i] to first_piece[i + 1].
    std::vector<unsigned int> first_piece;
    std::vector<Piece> pieces;
  };

  struct WeightedSide
  {
    const Weights &weights_of(const std::size_t element) const
    {
      return weights[weights.size() == 1 ? 0 : element];
    }
    bool has_value() const;
    bool has_derivative() const;

    std::shared_ptr<const Side> side;
    /// One for all elements, or one for each.
    std::vector<Weights> weights;
  };
} // namespace nearbem::internal
