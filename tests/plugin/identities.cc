// What must hold whatever the method: solid angles, jumps and invariances.
#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_manifold.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>

using namespace testing;

namespace
{
  std::vector<double> double_layer_of_one(const dealii::DoFHandler<2, 3> &dofs,
                                          nearbem::PotentialValues values,
                                          const std::vector<Point> &points)
  {
    std::vector<double> sums(points.size());
    for (const auto &cell : dofs.active_cell_iterators())
    {
      values.reinit(cell);
      values.evaluate(points);
      for (const unsigned int i : values.point_indices())
        for (const unsigned int j : values.dof_indices())
          sums[i] += values.double_layer(j, i).real();
    }
    return sums;
  }

  /// Gauss's law: 0 in front of a closed surface, -1/2 on it and -1 behind it.
  double solid_angle_error(const Space &space,
                           const double tolerance,
                           const double thickness,
                           const unsigned int cell_step = 1)
  {
    Random random(11);
    std::vector<Point> points;
    std::vector<double> exact;
    for (const auto &cell : space.mesh.active_cell_iterators())
      for (const double height : {0., 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9})
        for (const double side : {1., -1.})
          if (cell->active_cell_index() % cell_step == 0 && (side > 0 || height < thickness))
          {
            const auto [point, normal] =
                space.place(cell, {random.uniform(0.05, 0.45), random.uniform(0.05, 0.45)});
            points.push_back(point + side * height * normal);
            exact.push_back(height == 0 ? -0.5 : (side - 1) / 2);
          }
    const std::vector<double> sums = double_layer_of_one(
        space.dofs, {*space.mapping, *space.fe, 0., nearbem::update_double_layer, tolerance},
        points);
    double worst = 0;
    for (std::size_t i = 0; i < sums.size(); ++i)
      worst = worse(worst, std::abs(sums[i] - exact[i]));
    BOOST_TEST_MESSAGE("solid angle error: " << worst);
    return worst;
  }

  Mesh outward(Mesh mesh)
  {
    const auto cell = mesh.begin_active();
    const Point centre = dealii::BoundingBox<3>(mesh.get_vertices()).center();
    const double sign = dealii::cross_product_3d(cell->vertex(1) - cell->vertex(0),
                                                 cell->vertex(2) - cell->vertex(0)) *
                        (cell->vertex(0) - centre);
    if ((sign > 0) != cell->direction_flag())
      mesh.flip_all_direction_flags();
    return mesh;
  }
} // namespace

BOOST_AUTO_TEST_SUITE(identities)

BOOST_AUTO_TEST_CASE(solid_angle_on_flat_cells)
{
  on_every_target([] {
    for (const unsigned int degree : {0, 1})
    {
      BOOST_TEST(solid_angle_error(Space(box({1, 1, 1}, {2, 2, 2}).mesh(), degree, degree > 0),
                                   1e-12, 0.02) < 1e-10);
      BOOST_TEST(solid_angle_error(Space(wedge(4), degree, degree > 0), 1e-12, 5e-4) < 1e-10);
      BOOST_TEST(solid_angle_error(Space(thin_box(), degree, degree > 0), 1e-12, 2e-5) < 1e-10);
      BOOST_TEST(solid_angle_error(
                     Space(outward(box({1, 2, 1}, {2, 1, 2}, false).mesh()), degree, degree > 0),
                     1e-12, 0.02) < 1e-10);
    }
  });
}

BOOST_AUTO_TEST_CASE(solid_angle_at_edges_and_corners)
{
  const Space cube(box({1, 1, 1}, {2, 2, 2}).mesh(), 1, true);
  const auto on_cube = double_layer_of_one(
      cube.dofs, {*cube.mapping, *cube.fe, 0., nearbem::update_double_layer, 1e-12},
      {{0, 0, 0}, {0.3, 0, 1}, {0.5, 0.5, 1}, {2, 0, 0}});
  const std::array exact{-1. / 8, -1. / 4, -1. / 2, 0.};
  for (std::size_t i = 0; i < exact.size(); ++i)
    BOOST_TEST(std::abs(on_cube[i] - exact[i]) < 1e-10);
  const Space sharp(wedge(4), 0, false);
  BOOST_TEST(
      std::abs(double_layer_of_one(
                   sharp.dofs, {*sharp.mapping, *sharp.fe, 0., nearbem::update_double_layer, 1e-12},
                   {{0, 0, 0.3}})[0] +
               4. / 360) < 1e-10);
}

BOOST_AUTO_TEST_CASE(solid_angle_on_warped_and_curved_cells)
{
  Random random(4);
  Polygons warped = box({1, 1, 1}, {2, 2, 2}, false);
  for (Point &vertex : warped.vertices)
    vertex += 0.08 * to_point(random.direction());
  on_every_target([&] {
    BOOST_TEST(solid_angle_error(Space(outward(warped.mesh()), 1, true), 1e-10, 0.005, 5) < 1e-9);
    BOOST_TEST(solid_angle_error(Space(outward(quad_sphere(1)), 2, true, 2), 1e-10, 1, 5) < 1e-9);
  });
  BOOST_TEST(solid_angle_error(Space(outward(quad_sphere(0)), 0, false, 4), 1e-10, 1) < 1e-9);
  BOOST_TEST(solid_angle_error(Space(outward(quad_sphere(2)), 3, true, 3), 1e-10, 1, 11) < 1e-9);

  Mesh triangles = icosphere(0);
  triangles.set_all_manifold_ids(0);
  triangles.set_manifold(0, dealii::SphericalManifold<2, 3>());
  const Space curved(std::move(triangles), 2, true, 2);
  BOOST_TEST(solid_angle_error(curved, 1e-10, 1, 3) < 1e-9);
}

BOOST_AUTO_TEST_CASE(solid_angle_under_a_mapping_that_is_no_polynomial)
{
  Space space(outward(quad_sphere(1)), 1, true);
  space.mapping = std::make_unique<dealii::MappingManifold<2, 3>>();
  const std::vector<double> sums = double_layer_of_one(
      space.dofs, {*space.mapping, *space.fe, 0., nearbem::update_double_layer, 1e-9},
      {Point(0.48, 0.6, 0.64) * 0.9999, Point(0.48, 0.6, 0.64) * 1.0001,
       space.place(space.mesh.begin_active(), {0.3, 0.4}).first});
  BOOST_TEST(std::abs(sums[0] + 1) < 1e-8);
  BOOST_TEST(std::abs(sums[1]) < 1e-8);
  BOOST_TEST(std::abs(sums[2] + 0.5) < 1e-8);
}

BOOST_AUTO_TEST_CASE(solid_angle_on_a_mixed_mesh)
{
  const std::array<Point, 4> base{{{0, 0, 0}, {1, 0, 0}, {1.2, 1, 0}, {0, 0.7, 0}}};
  Polygons pyramid;
  pyramid.add({base[0], base[3], base[2], base[1]});
  for (unsigned int e = 0; e < 4; ++e)
    pyramid.add({base[e], base[(e + 1) % 4], {0.5, 0.5, 1}});
  const Mesh mesh = pyramid.mesh();
  const dealii::hp::FECollection<2, 3> elements(dealii::FE_SimplexP<2, 3>(1),
                                                dealii::FE_Q<2, 3>(1));
  const dealii::hp::MappingCollection<2, 3> mappings{dealii::MappingFE<2, 3>(elements[0]),
                                                     dealii::MappingFE<2, 3>(elements[1])};
  dealii::DoFHandler<2, 3> dofs(mesh);
  for (const auto &cell : dofs.active_cell_iterators())
    cell->set_active_fe_index(cell->n_vertices() - 3);
  dofs.distribute_dofs(elements);
  const std::vector<double> sums =
      double_layer_of_one(dofs, {mappings, elements, 0., nearbem::update_double_layer, 1e-11},
                          {{0.4, 0.3, 1e-7}, {0.4, 0.3, 0}, {0.4, 0.3, -1e-7}});
  for (unsigned int i = 0; i < 3; ++i)
    BOOST_TEST(std::abs(sums[i] + 1 - 0.5 * i) < 1e-10);
}

BOOST_AUTO_TEST_CASE(jumps_across_a_cell)
{
  // D jumps by f, dS/dn by -f and the gradient of D by that of f. On the cell each is the mean.
  const Space space(one_cell({{0.1, 0, 0.2}, {1, 0.3, 0}, {0.4, 0.9, 0.5}}), 2, true);
  const dealii::Point<2> where(0.2, 0.3);
  dealii::FEValues<2, 3> shapes(*space.mapping, *space.fe, dealii::Quadrature<2>(where),
                                dealii::update_values | dealii::update_gradients);
  shapes.reinit(space.dofs.begin_active());
  const auto [point, normal] = space.place(space.mesh.begin_active(), where);
  for (const Complex k : {Complex(0), Complex(1.3, 0.2), Complex(25)})
  {
    nearbem::PotentialValues values(*space.mapping, *space.fe, k, all_flags, 1e-12);
    values.reinit(space.dofs.begin_active());
    values.evaluate(std::vector{point + 1e-12 * normal, point, point - 1e-12 * normal});
    for (const unsigned int j : values.dof_indices())
    {
      Potentials jump{0, shapes.shape_value(j, 0)};
      for (unsigned int d = 0; d < 3; ++d)
      {
        jump[2 + d] = -shapes.shape_value(j, 0) * normal[d];
        jump[5 + d] = shapes.shape_grad(j, 0)[d];
      }
      for (unsigned int c = 0; c < 8; ++c)
      {
        BOOST_TEST(std::abs(read(values, 0)[j][c] - read(values, 1)[j][c] - jump[c] / 2.) < 1e-9);
        BOOST_TEST(std::abs(read(values, 2)[j][c] - read(values, 1)[j][c] + jump[c] / 2.) < 1e-9);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(rotation_vertex_order_and_units_change_nothing)
{
  Random random(8);
  for (int trial = 0; trial < 200; ++trial)
  {
    const Case input = random_case(random);
    const dealii::Tensor<1, 3> axis = to_point(random.direction());
    const auto turn = [&axis](const auto &v) { return axis * (2. * (axis * v)) - v; };
    const double unit = std::pow(10, std::round(random.uniform(-9, 9)));
    const std::array<unsigned int, 3> order =
        std::array<std::array<unsigned int, 3>, 3>{{{1, 2, 0}, {2, 0, 1}, {0, 2, 1}}}[trial % 3];
    const double sign = trial % 3 == 2 ? -1 : 1;

    Case other{
        {}, to_xyz(unit * turn(dealii::Tensor<1, 3>(to_point(input.point)))), input.k / unit};
    for (const unsigned int v : order)
      other.vertices.push_back(
          to_xyz(unit * turn(dealii::Tensor<1, 3>(to_point(input.vertices[v])))));
    const std::vector<Potentials> moved =
        compute(Space(one_cell(other.vertices), 1, true), other, 1e-10);
    std::vector<Potentials> back(3);
    for (unsigned int j = 0; j < 3; ++j)
    {
      const Potentials &p = moved[j];
      const auto S = turn(dealii::Tensor<1, 3, Complex>({p[2], p[3], p[4]}));
      const auto D = turn(dealii::Tensor<1, 3, Complex>({p[5], p[6], p[7]})) * (sign * unit);
      back[order[j]] = {p[0] / unit, sign * p[1], S[0], S[1], S[2], D[0], D[1], D[2]};
    }
    // Each of the two may be off by the promise.
    BOOST_TEST_INFO(describe(input));
    BOOST_TEST(
        error_over_promise(input, 1e-10, back,
                           compute(Space(one_cell(input.vertices), 1, true), input, 1e-10)) <= 2);
  }
}

BOOST_AUTO_TEST_CASE(the_normal_is_that_of_FEValues)
{
  for (const unsigned int degree : {1, 2})
  {
    Mesh mesh = one_cell({{0, 0, 0}, {2, 0, 0}, {2, 1, 0}, {0, 1, 0}});
    const Case input{{}, {0.3, 0.2, 0.1}, 1.};
    const std::vector<Potentials> before = compute(
        Space(one_cell({{0, 0, 0}, {2, 0, 0}, {2, 1, 0}, {0, 1, 0}}), degree, true), input, 1e-10);
    mesh.flip_all_direction_flags();
    const Space flipped(std::move(mesh), degree, true);
    BOOST_TEST(flipped.place(flipped.mesh.begin_active(), {0.5, 0.5}).second[2] == -1);
    const std::vector<Potentials> after = compute(flipped, input, 1e-10);
    BOOST_TEST(before[0][1].real() > 0.05);
    for (std::size_t j = 0; j < before.size(); ++j)
      for (unsigned int c = 0; c < 8; ++c)
        BOOST_TEST(std::abs(after[j][c] - (c == 1 || c >= 5 ? -1. : 1.) * before[j][c]) < 1e-10);
  }
}

BOOST_AUTO_TEST_SUITE_END()
