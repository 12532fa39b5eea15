#include <nearbem/coupling.h>
#include <nearbem/matrix_creator.h>

#include "support/meshes.h"

#include <boost/test/unit_test.hpp>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/grid/grid_generator.h>

BOOST_AUTO_TEST_SUITE(coupling)

BOOST_AUTO_TEST_CASE(the_surface_is_closed_outward_and_shares_its_support_points)
{
  using testing::Point;
  for (const unsigned int kind : {0, 1, 2})
    for (const unsigned int degree : {1, 2})
    {
      dealii::Triangulation<3> volume;
      if (kind == 0)
        dealii::GridGenerator::subdivided_hyper_cube_with_simplices(volume, 2, -1., 1.);
      else if (kind == 1)
        dealii::GridGenerator::subdivided_hyper_cube(volume, 2, -1., 1., true);
      else
        dealii::GridGenerator::hyper_shell(volume, Point(), 0.1, 1, 6);
      const nearbem::BoundarySurface boundary(volume);

      const auto inner_fe =
          kind == 0 ? dealii::FE_SimplexP<3>(degree).clone() : dealii::FE_Q<3>(degree).clone();
      const auto outer_fe = kind == 0 ? dealii::FE_SimplexP<2, 3>(degree).clone()
                                      : dealii::FE_Q<2, 3>(degree).clone();
      const auto &mapping = dealii::get_default_linear_mapping(boundary.triangulation());
      dealii::DoFHandler<3> inner(volume);
      dealii::DoFHandler<2, 3> outer(boundary.triangulation());
      inner.distribute_dofs(*inner_fe);
      outer.distribute_dofs(*outer_fe);
      std::vector<Point> inner_points(inner.n_dofs());
      std::vector<Point> outer_points(outer.n_dofs());
      dealii::DoFTools::map_dofs_to_support_points(dealii::get_default_linear_mapping(volume),
                                                   inner, inner_points);
      dealii::DoFTools::map_dofs_to_support_points(mapping, outer, outer_points);
      const auto index = boundary.map_dofs(outer, inner);
      BOOST_TEST(index.size() == dealii::DoFTools::extract_boundary_dofs(inner).n_elements());
      for (std::size_t i = 0; i < index.size(); ++i)
        BOOST_TEST(inner_points[index[i]].distance(outer_points[i]) < 1e-14);

      // The double layer of 1 is -1 in the volume, and 0 outside it and in the shell's hole.
      dealii::Vector<double> one(outer.n_dofs());
      one = 1;
      std::vector<double> values;
      nearbem::evaluate_potential(mapping, outer, nearbem::double_layer(0., 1e-10), one,
                                  {{0.3, 0.1, 0.2}, {2, 0, 0}, {0, 0, 0.01}}, values);
      BOOST_TEST(std::abs(values[0] + 1) + std::abs(values[1]) +
                     std::abs(values[2] + (kind == 2 ? 0 : 1)) <
                 1e-9);

      for (const auto &cell : outer.active_cell_iterators())
        if (kind == 1)
          BOOST_TEST(cell->center()[cell->material_id() / 2] ==
                     (cell->material_id() % 2 == 0 ? -1 : 1));
    }
}

BOOST_AUTO_TEST_CASE(the_mapping_follows_the_faces_of_curved_hexahedra)
{
  using testing::Point;
  dealii::Triangulation<3> volume;
  dealii::GridGenerator::cylinder_shell(volume, 1, 0.5, 1, 5, 1);
  volume.refine_global();
  const nearbem::BoundarySurface boundary(volume);
  for (const unsigned int degree : {1, 2, 3})
  {
    const dealii::MappingQ<3> inner_mapping(degree);
    const auto mapping = boundary.make_mapping(inner_mapping);
    dealii::DoFHandler<3> inner(volume);
    dealii::DoFHandler<2, 3> outer(boundary.triangulation());
    inner.distribute_dofs(dealii::FE_Q<3>(4));
    outer.distribute_dofs(dealii::FE_Q<2, 3>(4));
    std::vector<Point> inner_points(inner.n_dofs());
    std::vector<Point> outer_points(outer.n_dofs());
    dealii::DoFTools::map_dofs_to_support_points(inner_mapping, inner, inner_points);
    dealii::DoFTools::map_dofs_to_support_points(*mapping, outer, outer_points);
    const auto index = boundary.map_dofs(outer, inner);
    for (std::size_t i = 0; i < index.size(); ++i)
      BOOST_TEST(inner_points[index[i]].distance(outer_points[i]) < 1e-13);

    // This point is in the volume only if the outer wall is curved.
    std::vector<double> values;
    nearbem::evaluate_potential(
        *mapping, boundary.triangulation(), nearbem::double_layer(0., 1e-10),
        dealii::Functions::ConstantFunction<3>(1.),
        {{0.98 * std::cos(M_PI / 10), 0.98 * std::sin(M_PI / 10), 0.4}}, values);
    BOOST_TEST(std::abs(values[0] + (degree == 1 ? 0 : 1)) < 1e-9);
  }

  dealii::Triangulation<3> tetrahedra;
  dealii::GridGenerator::subdivided_hyper_cube_with_simplices(tetrahedra, 1);
  BOOST_CHECK_THROW(nearbem::BoundarySurface(tetrahedra).make_mapping(dealii::MappingQ<3>(2)),
                    nearbem::ExcUnsupportedElement);
}

BOOST_AUTO_TEST_SUITE_END()
