// PotentialValues and QNearSingular on each kind of cell, against Gauss's law and the potential of
// a square.
#include <nearbem/potential_values.h>
#include <nearbem/q_near_singular.h>
#include <nearbem/surface_mesh.h>

#include "tests.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/manifold_lib.h>

namespace
{
  using namespace dealii;

  void solid_angles(const std::string &name,
                    const Triangulation<2, 3> &mesh,
                    const Mapping<2, 3> &mapping,
                    const FiniteElement<2, 3> &fe)
  {
    DoFHandler<2, 3> dof_handler(mesh);
    dof_handler.distribute_dofs(fe);
    FEValues<2, 3> surface(mapping, fe, Quadrature<2>(Point<2>(0.2, 0.3)),
                           update_quadrature_points | update_normal_vectors);
    surface.reinit(dof_handler.begin_active());
    std::vector<Point<3>> points;
    for (const double height : {1e-8, 0., -1e-8})
      points.push_back(surface.quadrature_point(0) + height * surface.normal_vector(0));

    nearbem::PotentialValues values(mapping, fe, 0., nearbem::update_double_layer, 1e-10);
    std::array<double, 3> sums{};
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      values.reinit(cell);
      values.evaluate(points);
      for (const unsigned int i : values.point_indices())
        for (const unsigned int j : values.dof_indices())
          sums[i] += values.double_layer(j, i).real();
    }
    for (unsigned int i = 0; i < 3; ++i)
      report(name + std::array{", in front", ", on it", ", behind"}[i], sums[i], -0.5 * i, 1e-9);
  }

  void test()
  {
    Triangulation<2, 3> triangles;
    nearbem::create_icosphere(triangles, 0);
    const FE_SimplexP<2, 3> p1(1);
    const FE_SimplexP<2, 3> p2(2);
    solid_angles("DGP0, flat", triangles, MappingFE<2, 3>(p1), FE_SimplexDGP<2, 3>(0));
    solid_angles("P2, flat", triangles, MappingFE<2, 3>(p1), p2);
    triangles.set_all_manifold_ids(0);
    triangles.set_manifold(0, SphericalManifold<2, 3>());
    solid_angles("P1, curved", triangles, MappingFE<2, 3>(p2), p1);

    Triangulation<2, 3> quads;
    GridGenerator::hyper_sphere(quads);
    solid_angles("Q1, flat", quads, MappingQ<2, 3>(1), FE_Q<2, 3>(1));
    quads.refine_global(1);
    solid_angles("DGQ1, warped", quads, MappingQ<2, 3>(1), FE_DGQ<2, 3>(1));
    solid_angles("Q3, curved", quads, MappingQ<2, 3>(3), FE_Q<2, 3>(3));

    Triangulation<2, 3> square;
    GridGenerator::hyper_cube(square);
    const MappingQ<2, 3> mapping(1);
    const FE_Q<2, 3> q1(1);
    const Point<3> centre(0.5, 0.5, 0);
    FEValues<2, 3> values(mapping, q1,
                          nearbem::QNearSingular(mapping, square.begin_active(), centre, 1e-10),
                          update_quadrature_points | update_JxW_values);
    values.reinit(square.begin_active());
    double integral = 0;
    for (const unsigned int q : values.quadrature_point_indices())
      integral += values.JxW(q) / centre.distance(values.quadrature_point(q));
    report("1/R over a square", integral, 4 * std::asinh(1.), 1e-9);
  }
} // namespace

int main() { return run(test); }
