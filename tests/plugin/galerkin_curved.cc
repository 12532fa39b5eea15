// Galerkin matrices on warped and curved cells, and for higher degrees.
#include <nearbem/matrix_creator.h>

#include "support/cases.h"
#include "support/potentials.h"
#include "support/targets.h"
#include "support/worst.h"

#include <boost/math/special_functions/bessel.hpp>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold_lib.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>

using namespace testing;
using namespace nearbem;

namespace
{
  using RealVector = dealii::Vector<double>;
  using Field = std::function<double(const Point &, const dealii::Tensor<1, 3> &)>;

  /// The integral of each basis function times a field of the point and the normal.
  RealVector
  moments(const Space &space, const Field &field, dealii::FullMatrix<double> *mass = nullptr)
  {
    dealii::FEValues<2, 3> values(*space.mapping, *space.fe,
                                  space.mesh.all_reference_cells_are_hyper_cube()
                                      ? dealii::Quadrature<2>(dealii::QGauss<2>(12))
                                      : dealii::QDuffy(12, 1.),
                                  dealii::update_values | dealii::update_quadrature_points |
                                      dealii::update_normal_vectors | dealii::update_JxW_values);
    RealVector result(space.dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> dofs(space.fe->n_dofs_per_cell());
    for (const auto &cell : space.dofs.active_cell_iterators())
    {
      values.reinit(cell);
      cell->get_dof_indices(dofs);
      for (const unsigned int q : values.quadrature_point_indices())
      {
        const double value = field(values.quadrature_point(q), values.normal_vector(q));
        for (const unsigned int i : values.dof_indices())
        {
          result[dofs[i]] += value * values.shape_value(i, q) * values.JxW(q);
          for (unsigned int j = 0; j < dofs.size() && mass != nullptr; ++j)
            (*mass)(dofs[i], dofs[j]) +=
                values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
        }
      }
    }
    return result;
  }

  RealVector projection(const Space &space, const Field &field)
  {
    dealii::FullMatrix<double> mass(space.dofs.n_dofs());
    const RealVector load = moments(space, field, &mass);
    RealVector result(load.size());
    dealii::SolverControl control(1000, 1e-14 * load.l2_norm());
    dealii::SolverCG<RealVector>(control).solve(mass, result, load, dealii::PreconditionIdentity());
    return result;
  }

  dealii::FullMatrix<Complex>
  galerkin_of(const Space &test, const Space &trial, const BoundaryOperator &op)
  {
    dealii::FullMatrix<Complex> matrix;
    create_matrix(OperatorBlocks::galerkin(*test.mapping, test.dofs, trial.dofs, op), matrix);
    return matrix;
  }

  Complex form(const RealVector &v, const dealii::FullMatrix<Complex> &matrix, const RealVector &u)
  {
    Complex sum = 0;
    for (unsigned int i = 0; i < v.size(); ++i)
      for (unsigned int j = 0; j < u.size(); ++j)
        sum += v[i] * matrix(i, j) * u[j];
    return sum;
  }

  /// The largest error of the double layer of 1, which is `expected` on all test cells.
  double error_of_solid_angle(const Space &test,
                              const Space &trial,
                              const double expected,
                              const double tolerance)
  {
    const dealii::FullMatrix<Complex> D = galerkin_of(test, trial, double_layer(0., tolerance));
    RealVector misfit = moments(test, [](const auto &...) { return 1.; });
    const double size = worst_of(misfit);
    misfit *= -expected;
    for (unsigned int i = 0; i < D.m(); ++i)
      for (unsigned int j = 0; j < D.n(); ++j)
        misfit[i] += D(i, j).real();
    return worst_of(misfit) / size;
  }

  /// Points and weights that take logarithms at the edges: the tanh-sinh rule in each direction.
  dealii::Quadrature<2> tanh_sinh(const bool triangle)
  {
    constexpr double step = 1. / 11;
    std::vector<std::pair<double, double>> line;
    for (int i = -31; i <= 31; ++i)
    {
      const double t = M_PI / 2 * std::sinh(i * step);
      line.emplace_back(1 / (1 + std::exp(-2 * t)),
                        step * M_PI / 4 * std::cosh(i * step) / std::pow(std::cosh(t), 2));
    }
    std::vector<dealii::Point<2>> points;
    std::vector<double> weights;
    for (const auto &[v, v_weight] : line)
      for (const auto &[u, u_weight] : line)
      {
        points.emplace_back(triangle ? u * (1 - v) : u, v);
        weights.push_back(u_weight * v_weight * (triangle ? 1 - v : 1));
      }
    return {points, weights};
  }

  /// Two cells with discontinuous elements, which have an edge or a corner in common.
  struct TwoCells
  {
    TwoCells(Random &random,
             const std::array<bool, 2> &triangle,
             const bool at_edge,
             const bool curved)
      : mappings(dealii::MappingQ<2, 3>(curved ? 2 : 1),
                 dealii::MappingFE<2, 3>(dealii::FE_SimplexP<2, 3>(curved ? 2 : 1)))
      , elements(dealii::FE_DGQ<2, 3>(random.chance(0.5) ? 2 : 3), dealii::FE_SimplexDGP<2, 3>(2))
    {
      const double size = random.log_uniform(0.1, 0.5);
      const double fold = curved ? 0 : random.uniform(0, 2.4);
      const double stretch = random.log_uniform(0.4, 2.5);
      std::map<std::pair<int, int>, Point> places;
      const auto place = [&](const int i, const int j) {
        Point p(i * (i < 0 ? std::cos(fold) : stretch), j, i < 0 ? std::sin(fold) : 0);
        p = size * (p + 0.08 * to_point(random.direction())) + Point(0, 0, 1);
        return places.try_emplace({i, j}, curved ? p / p.norm() : p).first->second;
      };
      std::array<std::vector<Point>, 2> corners{
          {{place(0, 0), place(1, 0), place(1, 1), place(0, 1)},
           {place(0, 0), at_edge ? place(0, 1) : place(-1, 0),
            at_edge ? place(-1, 1) : place(-1, -1), at_edge ? place(-1, 0) : place(0, -1)}}};
      Polygons polygons;
      for (unsigned int c = 0; c < 2; ++c)
      {
        if (triangle[c])
          corners[c].erase(corners[c].begin() + 2);
        std::rotate(corners[c].begin(), corners[c].begin() + static_cast<int>(random.uniform(0, 3)),
                    corners[c].end());
        polygons.add(corners[c]);
      }
      mesh = polygons.mesh();
      if (curved)
      {
        mesh.set_all_manifold_ids(0);
        mesh.set_manifold(0, dealii::SphericalManifold<2, 3>());
      }
      dofs.reinit(mesh);
      for (const auto &cell : dofs.active_cell_iterators())
        cell->set_active_fe_index(cell->n_vertices() == 3 ? 1 : 0);
      dofs.distribute_dofs(elements);
    }

    /// S and D from the potentials of each cell at the nodes of a fixed rule on the other.
    std::array<dealii::FullMatrix<Complex>, 2> reference(const Complex k) const
    {
      std::array<dealii::FullMatrix<Complex>, 2> matrices;
      matrices.fill(dealii::FullMatrix<Complex>(dofs.n_dofs(), dofs.n_dofs()));
      PotentialValues inner(mappings, elements, k, flags_for(2), 1e-10);
      for (const auto &test : dofs.active_cell_iterators())
      {
        dealii::FEValues<2, 3> outer(
            mappings[test->active_fe_index()], test->get_fe(), tanh_sinh(test->n_vertices() == 3),
            dealii::update_values | dealii::update_quadrature_points | dealii::update_JxW_values);
        outer.reinit(test);
        for (const auto &trial : dofs.active_cell_iterators())
        {
          inner.reinit(trial);
          inner.evaluate(outer.get_quadrature_points());
          for (const unsigned int q : inner.point_indices())
            for (const unsigned int i : outer.dof_indices())
              for (const unsigned int j : inner.dof_indices())
              {
                const double weight = outer.shape_value(i, q) * outer.JxW(q);
                matrices[0](test->dof_index(i, test->active_fe_index()),
                            trial->dof_index(j, trial->active_fe_index())) +=
                    weight * inner.single_layer(j, q);
                matrices[1](test->dof_index(i, test->active_fe_index()),
                            trial->dof_index(j, trial->active_fe_index())) +=
                    weight * inner.double_layer(j, q);
              }
        }
      }
      return matrices;
    }

    Mesh mesh;
    dealii::hp::MappingCollection<2, 3> mappings;
    dealii::hp::FECollection<2, 3> elements;
    dealii::DoFHandler<2, 3> dofs;
  };

  /// deal.II's sphere with the cells of a linear mapping for good, so that refining keeps its
  /// shape.
  Mesh warped_sphere()
  {
    return polygons_of(quad_sphere(1),
                       [](const Point &p) { return Point(p[0] + 0.2 * p[1] * p[2], p[1], p[2]); })
        .mesh();
  }
} // namespace

BOOST_AUTO_TEST_SUITE(galerkin_curved)

BOOST_AUTO_TEST_CASE(random_touching_pairs_keep_the_promise)
{
  Random random(31);
  double worst = 0;
  for (unsigned int trial = 0; trial < with_effort(8); ++trial)
  {
    const TwoCells pair(random, {{trial % 2 == 1, trial / 2 % 2 == 1}}, trial / 4 % 2 == 0,
                        random.chance(0.5));
    const auto first = pair.mesh.begin_active();
    const double size = first->diameter() + std::next(first)->diameter();
    const Complex k = Complex(random.log_uniform(0.1, 8), random.chance(0.3) ? 0.5 : 0) / size;
    double area = HUGE_VAL;
    for (const auto &cell : pair.mesh.active_cell_iterators())
      area = std::min(
          area, dealii::cross_product_3d(cell->vertex(cell->n_vertices() - 1) - cell->vertex(0),
                                         cell->vertex(2) - cell->vertex(1))
                        .norm() /
                    2);

    const auto exact = pair.reference(k);
    for (const double tolerance : {1e-4, 1e-6, 1e-8})
      for (unsigned int op = 0; op < 3; ++op)
      {
        dealii::FullMatrix<Complex> matrix;
        create_galerkin_matrix(
            pair.mappings, pair.dofs,
            std::array{single_layer, double_layer, adjoint_double_layer}[op](k, tolerance), matrix);
        double error = 0;
        for (unsigned int i = 0; i < matrix.m(); ++i)
          for (unsigned int j = 0; j < matrix.n(); ++j)
            error =
                worse(error, std::abs(matrix(i, j) - (op == 2 ? exact[1](j, i) : exact[op](i, j))));
        const double ratio = error / (tolerance * area * area / (4 * M_PI * size) *
                                      (op == 0 ? 1 : 1 / size + std::abs(k)));
        worst = worse(worst, ratio);
        BOOST_TEST(ratio <= 1,
                   ratio << " in trial " << trial << " for operator " << op << " at " << tolerance);
      }
  }
  BOOST_TEST_MESSAGE("largest error over the promise: " << worst);
}

BOOST_AUTO_TEST_CASE(the_eigenvalues_of_a_sphere_converge_at_the_full_order)
{
  constexpr double k = 1.5;
  constexpr unsigned int n = 3;
  const auto hankel = [](const unsigned int m) {
    return Complex(boost::math::sph_bessel(m, k), boost::math::sph_neumann(m, k));
  };
  const Complex h = hankel(n);
  const Complex dh = hankel(n - 1) - (n + 1) / k * h;
  const Complex ik(0, k);
  const std::array exact{ik * h.real() * h, ik * k * dh.real() * h - 0.5,
                         ik * k * k * dh.real() * dh};
  const Field harmonic = [](const Point &x, const auto &) {
    return x[0] * x[1] * x[2] / std::pow(x.norm(), 3);
  };

  for (const unsigned int degree : {1, 2, 3})
  {
    std::array<std::array<double, 2>, 3> errors{};
    for (const unsigned int level : {0, 1})
    {
      // The mapping's degree keeps the error of the geometry out of it.
      const Space space(quad_sphere(level + (degree == 3 ? 1 : 2)), degree, true, degree + 2);
      const RealVector u = projection(space, harmonic);
      const RealVector mass_times_u = moments(space, harmonic);

      // By symmetry the rows of one octant give the whole of Rayleigh's quotient.
      dealii::IndexSet rows(u.size());
      const std::vector<Point> points = space.support_points();
      for (unsigned int i = 0; i < u.size(); ++i)
        if (std::min({points[i][0], points[i][1], points[i][2]}) > 1e-6)
          rows.add_index(i);
      RealVector v(rows.n_elements());
      double mass = 0;
      for (const auto i : rows)
        mass += (v[rows.index_within_set(i)] = u[i]) * mass_times_u[i];

      for (unsigned int op = 0; op < 3; ++op)
      {
        dealii::FullMatrix<Complex> matrix;
        create_rows(OperatorBlocks::galerkin(
                        *space.mapping, space.dofs, space.dofs,
                        std::array{single_layer, double_layer, hypersingular}[op](k, 1e-8)),
                    rows, matrix);
        errors[op][level] = std::abs(form(v, matrix, u) / (mass * exact[op]) - 1.);
      }
    }
    for (unsigned int op = 0; op < 3; ++op)
    {
      const double order = std::log2(errors[op][0] / errors[op][1]);
      BOOST_TEST_MESSAGE("SDH"[op] << " for degree " << degree << ": error " << errors[op][1]
                                   << ", order " << order);
      BOOST_TEST(order > 2 * degree + (op == 2 ? 1 : 2) - 0.5);
    }
  }
}

BOOST_AUTO_TEST_CASE(quadratics_give_what_linear_functions_do_in_closed_form)
{
  // The wedge and the thin box have pairs that only the outer integral can take.
  const std::array<std::function<Mesh()>, 4> meshes{
      {[] { return icosphere(0); }, [] { return wedge(4); },
       [] {
         return box({1, 1, 0.02}, {1, 1, 1}, false).mesh();
       },
       [] {
         return box({1, 9, 2}, {1, 1, 2}, false).mesh();
       }}};
  const Field first = [](const Point &x, const auto &) { return 1 + x[0] - 2 * x[1] + x[2]; };
  const Field second = [](const Point &x, const auto &) { return 0.5 - x[0] + 3 * x[2]; };
  const Complex k(0.7, 0.1);
  for (std::size_t m = 0; m < meshes.size(); ++m)
    for (const BoundaryOperator &op :
         {single_layer(k, 1e-7) + Complex(0, 1) * adjoint_double_layer(k),
          double_layer(k, 1e-7) - 0.5 * hypersingular(k)})
    {
      std::array<Complex, 2> values;
      for (const unsigned int degree : {1, 2})
      {
        const Space space(meshes[m](), degree, true);
        values[degree - 1] = form(projection(space, first), galerkin_of(space, space, op),
                                  projection(space, second));
      }
      BOOST_TEST(std::abs(values[1] / values[0] - 1.) < 1e-7, std::abs(values[1] / values[0] - 1.)
                                                                  << " on mesh " << m);
    }
}

BOOST_AUTO_TEST_CASE(hanging_nodes_change_nothing_for_a_coarse_function)
{
  const Field linear = [](const Point &x, const auto &) { return 1 + x[0] - 2 * x[1] + x[2]; };
  const BoundaryOperator op = (single_layer(1., 1e-6) + double_layer(1.)) +
                              Complex(0, 1) * (adjoint_double_layer(1.) + hypersingular(1.));
  const Space coarse(warped_sphere(), 1, true);
  const RealVector u = projection(coarse, linear);
  const Complex exact = form(u, galerkin_of(coarse, coarse, op), u);

  Mesh mesh = warped_sphere();
  mesh.begin_active()->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const Space fine(std::move(mesh), 1, true);
  const RealVector v = projection(fine, linear);
  BOOST_TEST(std::abs(form(v, galerkin_of(fine, fine, op), v) / exact - 1.) < 1e-6);
}

BOOST_AUTO_TEST_CASE(curved_cells_that_do_not_quite_meet_at_a_hanging_node)
{
  Mesh mesh = quad_sphere(1);
  mesh.begin_active()->set_refine_flag();
  mesh.execute_coarsening_and_refinement();
  const Space space(std::move(mesh), 0, false, 2);
  // Each cell of a pair takes the outer integral once.
  const dealii::FullMatrix<Complex> S = galerkin_of(space, space, single_layer(1., 1e-6));
  double asymmetry = 0;
  for (unsigned int i = 0; i < S.m(); ++i)
    for (unsigned int j = 0; j < i; ++j)
      asymmetry = worse(asymmetry, std::abs(S(i, j) / S(j, i) - 1.));
  BOOST_TEST(asymmetry < 1e-6);
  BOOST_TEST(error_of_solid_angle(space, space, -0.5, 1e-6) < 1e-2);
}

BOOST_AUTO_TEST_CASE(the_solid_angle_on_curved_surfaces_and_across_a_thin_gap)
{
  for (const double scale : {1e-6, 1e3})
  {
    Mesh triangles =
        polygons_of(icosphere(1), [scale](const Point &p) { return scale * p; }).mesh();
    triangles.set_all_manifold_ids(0);
    triangles.set_manifold(0, dealii::SphericalManifold<2, 3>());
    const Space space(std::move(triangles), 1, false, 2);
    BOOST_TEST(error_of_solid_angle(space, space, -0.5, 1e-8) < 1e-8);
  }
  const Space sphere(quad_sphere(1), 2, true, 3);
  on_every_target([&] { BOOST_TEST(error_of_solid_angle(sphere, sphere, -0.5, 1e-5) < 1e-5); });

  for (const double radius : {0.997, 1.003})
  {
    std::vector<Xyz> corners;
    for (const Point &p :
         {Point(-0.1, -0.2, 1), Point(0.4, -0.1, 1), Point(0.3, 0.3, 1), Point(-0.2, 0.2, 1)})
      corners.push_back(to_xyz(radius / p.norm() * p));
    Mesh patch = one_cell(corners);
    patch.set_all_manifold_ids(0);
    patch.set_manifold(0, dealii::SphericalManifold<2, 3>());
    const Space close(std::move(patch), 1, true, 3);
    BOOST_TEST(error_of_solid_angle(close, sphere, radius < 1 ? -1 : 0, 1e-6) < 1e-6);
  }
}

BOOST_AUTO_TEST_SUITE_END()
