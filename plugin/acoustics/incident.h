// The field of the sources, with their reflections in the symmetry planes.
#pragma once

#include "acoustics/model.h"

namespace nearbem::internal
{
  struct FieldValue
  {
    Complex along(const Vec3 &direction) const
    {
      return direction.x * gradient[0] + direction.y * gradient[1] + direction.z * gradient[2];
    }

    Complex pressure;
    std::array<Complex, 3> gradient{};
  };

  FieldValue incident_field(const Sources &sources,
                            const std::vector<Mirror> &mirrors,
                            const Complex &wavenumber,
                            const Vec3 &point);

  /// Calls add(barycentric coordinates, point, weight) for the nodes of a Gauss rule that
  /// integrates a wave times a linear function on a cell.
  class WaveQuadrature
  {
  public:
    WaveQuadrature(const Complex &wavenumber, double tolerance, unsigned int shape_degree);

    template <typename Add>
    void operator()(const Element &element, const Add &add)
    {
      const TriangleRule &rule = table.rules()[std::min(table.choose(k_modulus * element.radius, 0),
                                                        table.rules().size() - 1)];
      for (std::size_t q = 0; q < rule.size(); ++q)
      {
        const Vec2 &p = rule.points[q];
        add(std::array<double, 3>{{1 - p.x - p.y, p.x, p.y}},
            element.centre + (p.x - 1. / 3) * element.edge_1 + (p.y - 1. / 3) * element.edge_2,
            element.jacobian * rule.weights[q]);
      }
    }

  private:
    double k_modulus;
    RuleTable table;
  };

  /// For each equation, the sources' p + coupling dp/dn.
  std::vector<Complex> incident_load(const Model &model,
                                     const Sources &sources,
                                     const Complex &wavenumber,
                                     const Complex &coupling);

  void check_sources(const Model &model, const Sources &sources);
} // namespace nearbem::internal
