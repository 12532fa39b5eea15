// Which points are on a cell: under noisy mappings, across seams, and by the user's distance.
#include <nearbem/matrix_creator.h>

#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <deal.II/fe/mapping_manifold.h>

using namespace testing;

namespace
{
  /// The unit cube from `corner`. Each face has its own nodes, each coordinate moved by up to
  /// `gap`.
  Mesh cube_of_patches(const Point &corner,
                       const unsigned int divisions,
                       const bool triangles,
                       const double gap)
  {
    Random random(5);
    const Polygons joined = box({1, 1, 1}, {divisions, divisions, divisions}, triangles);
    Polygons apart{{}, joined.cells};
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> copies;
    for (dealii::CellData<2> &cell : apart.cells)
      for (unsigned int &vertex : cell.vertices)
      {
        const auto [copy, is_new] =
            copies.try_emplace({cell.material_id, vertex}, apart.vertices.size());
        if (is_new)
          apart.vertices.push_back(corner + joined.vertices[vertex] +
                                   gap * Point{random.sign(), random.sign(), random.sign()});
        vertex = copy->second;
      }
    return apart.mesh();
  }

  /// The free term is halved for each face that a point is on.
  double
  cube_free_term_error(const Space &space, const Point &corner, const double contact_distance = 0)
  {
    dealii::Vector<double> errors;
    nearbem::create_free_term(*space.mapping, space.dofs, errors, 1e-10, contact_distance);
    const std::vector<Point> points = space.support_points();
    for (unsigned int i = 0; i < points.size(); ++i)
    {
      double exact = 1;
      for (unsigned int d = 0; d < 3; ++d)
        exact /= std::abs(points[i][d] - corner[d] - 0.5) > 0.499 ? 2 : 1;
      errors[i] -= exact;
    }
    return worst_of(errors);
  }
} // namespace

BOOST_AUTO_TEST_SUITE(contact)

BOOST_AUTO_TEST_CASE(a_manifolds_own_points_are_on_its_cells)
{
  // On the unit sphere the kernel of D is minus half that of S.
  const dealii::MappingManifold<2, 3> mapping;
  Random random(6);
  for (const unsigned int refinements : {0, 1, 2, 3})
  {
    const Space space(quad_sphere(refinements), 0, false);
    nearbem::PotentialValues values(mapping, *space.fe, 0., flags_for(2), 1e-9);
    double worst = 0;
    for (const auto &cell : space.dofs.active_cell_iterators())
      if (cell->active_cell_index() < 24)
      {
        std::vector<Point> points;
        for (const unsigned int v : cell->vertex_indices())
          points.push_back(cell->vertex(v));
        for (unsigned int i = 0; i < with_effort(12); ++i)
          points.push_back(mapping.transform_unit_to_real_cell(
              cell, {random.uniform(0, 1), i % 3 < 2 ? i % 3 : random.uniform(0, 1)}));
        values.reinit(cell);
        values.evaluate(points);
        const double outwards = space.place(cell, {0.5, 0.5}).second * cell->center() > 0 ? 1 : -1;
        for (const unsigned int i : values.point_indices())
          worst = worse(worst, std::abs(outwards * values.double_layer(0, i) +
                                        values.single_layer(0, i) / 2.));
      }
    BOOST_TEST_MESSAGE("D + S / 2 after " << refinements << " refinements: " << worst);
    BOOST_TEST(worst < 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(the_free_term_of_a_manifold_is_a_half)
{
  for (const auto &[refinements, degree] : {std::pair(1U, 0U), {1U, 1U}, {0U, 3U}, {2U, 1U}})
  {
    const Space space(quad_sphere(refinements), degree, degree > 0);
    dealii::Vector<double> behind;
    nearbem::create_free_term(dealii::MappingManifold<2, 3>(), space.dofs, behind, 1e-9);
    behind.add(-0.5);
    BOOST_TEST_MESSAGE("free term less a half: " << worst_of(behind));
    BOOST_TEST(worst_of(behind) < 1e-8);
  }
}

BOOST_AUTO_TEST_CASE(patches_that_meet_to_rounding_need_no_setting)
{
  for (const Point &corner : {Point(), Point(-0.5, -0.5, -0.5)})
    for (const bool triangles : {true, false})
      for (const auto &[divisions, degree] : {std::pair(1U, 1U), {2U, 2U}, {8U, 1U}})
        for (const double gap : {1e-15, 1e-14})
        {
          const Space space(cube_of_patches(corner, divisions, triangles, gap), degree, true,
                            degree);
          BOOST_TEST_INFO(corner << ", " << divisions << " divisions, triangles " << triangles
                                 << ", gap " << gap);
          BOOST_TEST(cube_free_term_error(space, corner) < 1e-9);
        }
}

BOOST_AUTO_TEST_CASE(wider_gaps_take_the_users_distance)
{
  constexpr double gap = 1e-8;
  for (const bool triangles : {true, false})
  {
    const Space space(cube_of_patches({}, 2, triangles, gap), 1, true);
    BOOST_TEST(cube_free_term_error(space, {}) > 0.1);
    // The faces themselves are tilted by a few times the gap.
    BOOST_TEST(cube_free_term_error(space, {}, 10 * gap) < 20 * gap);

    nearbem::BoundaryOperator op{{{1., 0.}}, {{0., 1.}}, 0., 1e-10};
    op.contact_distance = 10 * gap;
    dealii::Vector<double> one(space.dofs.n_dofs());
    one = 1;
    std::vector<double> sums;
    nearbem::evaluate_potential(*space.mapping, space.dofs, op, one,
                                {{0.3, 0.4, 5 * gap}, {0.3, 0.4, 20 * gap}}, sums);
    // The other cells see the point unmoved, at the angle of its height over 0.07, their distance.
    BOOST_TEST(std::abs(sums[0] + 0.5) < 5 * gap / 0.07);
    BOOST_TEST(std::abs(sums[1] + 1) < 20 * gap);
  }
}

BOOST_AUTO_TEST_CASE(every_method_decides_alike)
{
  // One plane takes the closed form, subdivision, the recurrences and the polar rule in turn.
  const std::vector<Xyz> triangle{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  const std::vector<Xyz> square{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  const std::vector<Xyz> trapezium{{0, 0, 0}, {1, 0, 0}, {0.8, 1, 0}, {0, 1, 0}};
  for (const auto &[vertices, degree, k] : {std::tuple(triangle, 1U, 0.),
                                            {triangle, 1U, 30.},
                                            {square, 0U, 0.},
                                            {square, 3U, 0.},
                                            {trapezium, 1U, 0.}})
    for (const auto &[setting, face, rim] :
         {std::tuple(0., 0x1p-46, 0x1p-40), {1e-6, 1e-6, 1e-6}, {1e-30, 0x1p-46, 0x1p-46}})
    {
      const Space space(one_cell(vertices), degree, false);
      nearbem::PotentialValues::AdditionalData data(1e-7);
      data.contact_distance = setting;
      const nearbem::PotentialValues original(*space.mapping, *space.fe, k, all_flags, data);
      nearbem::PotentialValues values = original;
      values.reinit(space.dofs.begin_active());
      const auto check = [&](const Point &x, const double jump, const bool on_edge) {
        values.evaluate(x);
        Complex D = 0;
        for (const unsigned int j : values.dof_indices())
          D += values.double_layer(j, 0);
        BOOST_TEST_CONTEXT(x << ", " << space.fe->get_name() << ", distance "
                             << data.contact_distance)
        {
          BOOST_TEST(std::abs(D - jump) < 0.01);
          BOOST_TEST(std::isnan(values.single_layer_gradient(0, 0).norm()) == on_edge);
        }
      };
      check({0.3, 0.4, 0.7 * face}, 0, false);
      check({0.3, 0.4, 1.5 * face}, 0.5, false);
      check({0.3, 0, 0.7 * rim}, 0, true);
      check({0.3, 0.5 * rim, 0.5 * rim}, 0, true);
      check({-0.4 * rim, -0.4 * rim, 0.4 * rim}, 0, true);
      check({0.3, 0, 1.5 * rim}, 0.25, false);
    }
}

BOOST_AUTO_TEST_CASE(a_point_near_the_plane_but_beside_the_cell_is_not_moved)
{
  const Case input{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {0.5, -0.01, 5e-5}, 1.};
  nearbem::PotentialValues::AdditionalData data(1e-12);
  data.contact_distance = 1e-4;
  const Space space(one_cell(input.vertices), 1, true);
  on_every_target([&] {
    BOOST_TEST(error_over_promise(input, 1e-12, compute(space, input, data),
                                  reference_potentials(input, lagrange_shapes(1))) <= 1);
  });
}

BOOST_AUTO_TEST_SUITE_END()
