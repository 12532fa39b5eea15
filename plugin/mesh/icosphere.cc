#include <nearbem/surface_mesh.h>

#include "base/text.h"

#include <deal.II/grid/tria_description.h>

#include <map>

namespace nearbem
{
  void create_icosphere(dealii::Triangulation<2, 3> &triangulation, const unsigned int refinements)
  {
    AssertThrow(refinements <= 9,
                ExcBadInput(internal::text("The sphere takes 9 refinements at most, not ",
                                           refinements, '.')));
    using Triangle = std::array<unsigned int, 3>;

    // The vertices are the cyclic permutations of (0, +-1, +-golden ratio), and the faces are the
    // triples of them that are neighbours.
    std::vector<dealii::Point<3>> vertices;
    for (unsigned int i = 0; i < 12; ++i)
    {
      dealii::Point<3> p;
      p[(i / 4 + 1) % 3] = i % 2 == 0 ? 1 : -1;
      p[(i / 4 + 2) % 3] = (i % 4 < 2 ? 1 : -1) * (1 + std::sqrt(5.)) / 2;
      vertices.push_back(p / p.norm());
    }
    const auto neighbours = [&](const unsigned int a, const unsigned int b) {
      return a != b && vertices[a] * vertices[b] > 0.4;
    };
    std::vector<Triangle> triangles;
    for (unsigned int a = 0; a < 12; ++a)
      for (unsigned int b = a + 1; b < 12; ++b)
        for (unsigned int c = a + 1; c < 12; ++c)
          if (neighbours(a, b) && neighbours(b, c) && neighbours(c, a) &&
              dealii::cross_product_3d(vertices[b], vertices[c]) * vertices[a] > 0)
            triangles.push_back({{a, b, c}});

    for (unsigned int level = 0; level < refinements; ++level)
    {
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> midpoints;
      const auto midpoint = [&](const unsigned int a, const unsigned int b) {
        const auto [found, is_new] =
            midpoints.try_emplace(std::minmax(a, b), static_cast<unsigned int>(vertices.size()));
        if (const dealii::Point<3> sum = vertices[a] + vertices[b]; is_new)
          vertices.push_back(sum / sum.norm());
        return found->second;
      };
      std::vector<Triangle> finer;
      for (const auto &[a, b, c] : triangles)
      {
        const Triangle middle{{midpoint(a, b), midpoint(b, c), midpoint(c, a)}};
        finer.insert(finer.end(), {{{a, middle[0], middle[2]}},
                                   {{b, middle[1], middle[0]}},
                                   {{c, middle[2], middle[1]}},
                                   middle});
      }
      triangles.swap(finer);
    }

    std::vector<dealii::CellData<2>> cells(triangles.size());
    for (std::size_t c = 0; c < cells.size(); ++c)
      cells[c].vertices.assign(triangles[c].begin(), triangles[c].end());
    triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
  }
} // namespace nearbem
