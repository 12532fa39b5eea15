// PotentialValues in the terms of the reference solutions.
#pragma once

#include <nearbem/potential_values.h>

#include "meshes.h"

namespace testing
{
  inline const nearbem::PotentialFlags all_flags =
      nearbem::update_single_layer | nearbem::update_double_layer |
      nearbem::update_single_layer_gradient | nearbem::update_double_layer_gradient;

  /// The flags for the first 1, 2, 5 or 8 components.
  inline nearbem::PotentialFlags flags_for(const unsigned int n_components)
  {
    return static_cast<nearbem::PotentialFlags>(
        n_components == 8 ? 15 : (n_components == 5 ? 7 : 2 * n_components - 1));
  }

  inline std::vector<Potentials> read(const nearbem::PotentialValues &values,
                                      const unsigned int point,
                                      const unsigned int n_components = 8)
  {
    std::vector<Potentials> result;
    for (const unsigned int j : values.dof_indices())
    {
      Potentials &p = result.emplace_back();
      p[0] = values.single_layer(j, point);
      p[1] = n_components > 1 ? values.double_layer(j, point) : 0.;
      for (unsigned int d = 0; d < 3; ++d)
      {
        p[2 + d] = n_components > 2 ? values.single_layer_gradient(j, point)[d] : 0.;
        p[5 + d] = n_components > 5 ? values.double_layer_gradient(j, point)[d] : 0.;
      }
    }
    return result;
  }

  inline Mesh one_cell(const std::vector<Xyz> &vertices)
  {
    Polygons polygons;
    polygons.cells.emplace_back(0);
    for (const Xyz &vertex : vertices)
    {
      polygons.cells[0].vertices.push_back(static_cast<unsigned int>(polygons.vertices.size()));
      polygons.vertices.push_back(to_point(vertex));
    }
    if (vertices.size() == 4)
      std::swap(polygons.cells[0].vertices[2], polygons.cells[0].vertices[3]);
    Mesh mesh;
    mesh.create_triangulation(polygons.vertices, polygons.cells, dealii::SubCellData());
    return mesh;
  }

  inline std::vector<Potentials> compute(const Space &space,
                                         const Case &input,
                                         const nearbem::PotentialValues::AdditionalData &data,
                                         const unsigned int n_components = 8)
  {
    nearbem::PotentialValues values(*space.mapping, *space.fe, input.k, flags_for(n_components),
                                    data);
    values.reinit(space.dofs.begin_active());
    values.evaluate(to_point(input.point));
    return read(values, 0, n_components);
  }

  inline Complex green(const Complex &k, const dealii::Tensor<1, 3> &r)
  {
    return std::exp(Complex(0, 1) * k * r.norm()) / (4 * M_PI * r.norm());
  }

  /// The derivative of G(r) along n.
  inline Complex
  green_slope(const Complex &k, const dealii::Tensor<1, 3> &r, const dealii::Tensor<1, 3> &n)
  {
    return green(k, r) * (Complex(0, 1) * k - 1 / r.norm()) * (r * n) / r.norm();
  }
} // namespace testing
