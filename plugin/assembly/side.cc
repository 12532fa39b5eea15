#include "assembly/side.h"

#include <numeric>

namespace nearbem::internal
{
  Side::Side(const std::vector<Vec3> &points,
             const std::vector<Vec3> &directions,
             const std::vector<bool> &present)
    : first_piece(points.size() + 1)
  {
    elements.reserve(points.size());
    for (unsigned int i = 0; i < points.size(); ++i)
    {
      elements.push_back({points[i], {}, {}, directions.empty() ? Vec3() : directions[i]});
      if (present.empty() || present[i])
        pieces.push_back({i, 0});
      first_piece[i + 1] = static_cast<unsigned int>(pieces.size());
    }
  }

  namespace
  {
    bool same_shapes(const ShapeSet &a, const ShapeSet &b)
    {
      if (!a.flat || a.size() != b.size())
        return false;
      for (unsigned int j = 0; j < a.size(); ++j)
        for (unsigned int m = 0; m < 6; ++m)
          if (std::abs((*a.flat)[0].functions[j][m] - (*b.flat)[0].functions[j][m]) > 1e-14)
            return false;
      return true;
    }

    Element element_of(const SurfaceCell &cell)
    {
      const auto &p = cell.corners.points;
      const Vec3 edge_1 = p[cell.reversed ? 2 : 1] - p[0];
      const Vec3 edge_2 = p[cell.reversed ? 1 : 2] - p[0];
      const FlatCell plane(cell.corners);
      return {p[0] + (1. / 3) * (edge_1 + edge_2),
              edge_1,
              edge_2,
              plane.normal,
              steiner_radius(edge_1, edge_2),
              (cell.reversed ? -2 : 2) * plane.area};
    }
  } // namespace

  Side::Side(std::shared_ptr<const Cells> all_cells,
             const std::vector<unsigned int> &dofs,
             const std::size_t n_dofs)
    : cells(std::move(all_cells))
    , linear(!cells->empty() && cells->front().shapes->size() == 3)
    , first_piece(n_dofs + 1)
  {
    const auto standard = ShapeSet::on_triangle(linear ? 1 : 0);
    elements.reserve(cells->size());
    for (const SurfaceCell &cell : *cells)
    {
      simple =
          simple && cell.flat && cell.corners.size == 3 && same_shapes(*cell.shapes, *standard);
      max_shapes = std::max(max_shapes, cell.shapes->size());
      elements.push_back(simple ? element_of(cell) : Element());
    }

    for (const unsigned int dof : dofs)
      if (dof != no_dof)
        ++first_piece[dof + 1];
    std::partial_sum(first_piece.begin(), first_piece.end(), first_piece.begin());
    pieces.resize(first_piece.back());
    std::vector<unsigned int> next = first_piece;
    auto dof = dofs.begin();
    for (unsigned int element = 0; element < cells->size(); ++element)
      for (unsigned int shape = 0; shape < n_shapes(element); ++shape, ++dof)
        if (*dof != no_dof)
          pieces[next[*dof]++] = {element, shape};
  }

  std::vector<Box> Side::boxes() const
  {
    std::vector<Box> result(n_dofs());
    for (std::size_t dof = 0; dof < n_dofs(); ++dof)
    {
      const auto include = [&](const Vec3 &p) { result[dof].include(p); };
      for (unsigned int piece = first_piece[dof]; piece < first_piece[dof + 1]; ++piece)
        if (const unsigned int element = pieces[piece].element; cells)
          std::for_each_n((*cells)[element].corners.points.begin(), (*cells)[element].corners.size,
                          include);
        else
          include(elements[element].centre);
    }
    return result;
  }

  bool WeightedSide::has_value() const
  {
    return std::any_of(weights.begin(), weights.end(),
                       [](const Weights &w) { return w.value != 0.; });
  }

  bool WeightedSide::has_derivative() const
  {
    return std::any_of(weights.begin(), weights.end(),
                       [](const Weights &w) { return w.derivative != 0.; });
  }
} // namespace nearbem::internal
