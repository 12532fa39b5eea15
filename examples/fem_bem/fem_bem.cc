// A plane wave passes through a ball of varying sound speed: finite elements inside, boundary
// elements outside. README.md is the tutorial.
#include <nearbem/coupling.h>
#include <nearbem/matrix_creator.h>

#include "common/sphere_series.h"
#include "fem_bem/ball.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <cstdio>
#include <fstream>
#include <iostream>
#include <numeric>
#include <utility>

namespace
{
  using namespace dealii;
  using Complex = std::complex<double>;
  using Indices = std::vector<types::global_dof_index>;

  /// The wavenumber in the ball.
  using Medium = std::function<double(const Point<3> &)>;

  /// With this many more points a side than the element's degree.
  template <int dim>
  Quadrature<dim> gauss_rule(const DoFHandler<dim, 3> &dofs, const unsigned int more)
  {
    const unsigned int n = dofs.get_fe().degree + more;
    return dofs.get_fe().reference_cell().is_simplex() ? Quadrature<dim>(QGaussSimplex<dim>(n))
                                                       : Quadrature<dim>(QGauss<dim>(n));
  }

  Complex exact_at(const examples::SphereSeries &series, const Point<3> &x)
  {
    return series.inside({{x[0], x[1], x[2]}});
  }

  /// The unknowns are the pressure u in the ball, and then its outward derivative q on the surface.
  class Transmission
  {
  public:
    /// Tetrahedra take linear elements, and hexahedra quadratic ones with curved faces.
    Transmission(Triangulation<3> mesh, const double k, Medium medium)
      : k(k)
      , medium(std::move(medium))
      , ball(std::move(mesh))
      , boundary(ball)
      , inner(ball)
      , outer(boundary.triangulation())
    {
      if (ball.all_reference_cells_are_hyper_cube())
      {
        inner.distribute_dofs(FE_Q<3>(2));
        outer.distribute_dofs(FE_Q<2, 3>(2));
        const MappingQ<3> curved(2);
        inner_mapping = curved.clone();
        outer_mapping = boundary.make_mapping(curved);
      }
      else
      {
        inner.distribute_dofs(FE_SimplexP<3>(1));
        outer.distribute_dofs(FE_SimplexP<2, 3>(1));
        inner_mapping = std::make_unique<MappingFE<3>>(inner.get_fe());
        outer_mapping = std::make_unique<MappingFE<2, 3>>(outer.get_fe());
      }
      u_index = boundary.map_dofs(outer, inner);
      q_index.resize(outer.n_dofs());
      std::iota(q_index.begin(), q_index.end(), inner.n_dofs());

      const unsigned int size = inner.n_dofs() + outer.n_dofs();
      DynamicSparsityPattern entries(size);
      Indices dofs(inner.get_fe().n_dofs_per_cell());
      for (const auto &cell : inner.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        for (const types::global_dof_index i : dofs)
          entries.add_entries(i, dofs.begin(), dofs.end());
      }
      for (const types::global_dof_index q : q_index)
      {
        entries.add_entries(q, u_index.begin(), u_index.end());
        entries.add_entries(q, q_index.begin(), q_index.end());
      }
      dofs.resize(outer.get_fe().n_dofs_per_cell());
      for (const auto &cell : outer.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        for (const types::global_dof_index i : dofs)
          for (const types::global_dof_index j : dofs)
            entries.add(u_index[i], q_index[j]);
      }
      pattern.copy_from(entries);
      matrix.reinit(pattern);
      solution.reinit(size);

      assemble_volume();
      assemble_surface();
      SparseDirectUMFPACK().solve(matrix, solution);
    }

    unsigned int n_unknowns() const { return solution.size(); }

    /// The relative L2 error in the ball.
    double error(const examples::SphereSeries &series) const
    {
      const Quadrature<3> rule = gauss_rule(inner, 2);
      FEValues<3> values(*inner_mapping, inner.get_fe(), rule,
                         update_values | update_quadrature_points | update_JxW_values);
      std::vector<Complex> computed(rule.size());
      const Vector<Complex> u(solution.begin(), solution.begin() + inner.n_dofs());
      double error = 0;
      double size = 0;
      for (const auto &cell : inner.active_cell_iterators())
      {
        values.reinit(cell);
        values.get_function_values(u, computed);
        for (const unsigned int p : values.quadrature_point_indices())
        {
          const Complex exact = exact_at(series, values.quadrature_point(p));
          error += std::norm(computed[p] - exact) * values.JxW(p);
          size += std::norm(exact) * values.JxW(p);
        }
      }
      return std::sqrt(error / size);
    }

    /// The relative l2 error at the support points.
    double error_at_nodes(const examples::SphereSeries &series) const
    {
      std::vector<Point<3>> points(inner.n_dofs());
      DoFTools::map_dofs_to_support_points(*inner_mapping, inner, points);
      double error = 0;
      double size = 0;
      for (unsigned int i = 0; i < points.size(); ++i)
      {
        error += std::norm(solution[i] - exact_at(series, points[i]));
        size += std::norm(exact_at(series, points[i]));
      }
      return std::sqrt(error / size);
    }

    /// The pressure at any points: by interpolation in tetrahedra, and as p_inc + D u - S q
    /// outside.
    std::vector<Complex> pressure(const std::vector<Point<3>> &points) const
    {
      Vector<Complex> u(outer.n_dofs());
      Vector<Complex> q(outer.n_dofs());
      solution.extract_subvector_to(u_index.begin(), u_index.end(), u.begin());
      solution.extract_subvector_to(q_index.begin(), q_index.end(), q.begin());
      std::vector<Complex> values;
      std::vector<Complex> single;
      nearbem::evaluate_potential(*outer_mapping, outer, nearbem::double_layer(k), u, points,
                                  values);
      nearbem::evaluate_potential(*outer_mapping, outer, nearbem::single_layer(k), q, points,
                                  single);
      for (unsigned int i = 0; i < points.size(); ++i)
        values[i] += incident(points[i]) - single[i];

      for (const auto &cell : inner.active_cell_iterators())
      {
        Tensor<2, 3> edges;
        for (unsigned int d = 0; d < 3; ++d)
          edges[d] = cell->vertex(d + 1) - cell->vertex(0);
        const Tensor<2, 3> to_reference = invert(transpose(edges));
        for (unsigned int i = 0; i < points.size(); ++i)
          if (const Point<3> p(to_reference * (points[i] - cell->vertex(0)));
              std::min({p[0], p[1], p[2], 1 - p[0] - p[1] - p[2]}) > -1e-12)
          {
            values[i] = 0;
            for (const unsigned int v : cell->vertex_indices())
              values[i] +=
                  inner.get_fe().shape_value(v, p) * solution[cell->vertex_dof_index(v, 0)];
          }
      }
      return values;
    }

  private:
    Complex incident(const Point<3> &x) const { return std::polar(1., k * x[2]); }

    /// (grad u, grad v) - (k(x)^2 u, v)
    void assemble_volume()
    {
      FEValues<3> values(*inner_mapping, inner.get_fe(), gauss_rule(inner, 1),
                         update_values | update_gradients | update_quadrature_points |
                             update_JxW_values);
      Indices dofs(inner.get_fe().n_dofs_per_cell());
      for (const auto &cell : inner.active_cell_iterators())
      {
        values.reinit(cell);
        cell->get_dof_indices(dofs);
        for (const unsigned int p : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              matrix.add(dofs[i], dofs[j],
                         (values.shape_grad(i, p) * values.shape_grad(j, p) -
                          std::pow(medium(values.quadrature_point(p)), 2) *
                              values.shape_value(i, p) * values.shape_value(j, p)) *
                             values.JxW(p));
      }
    }

    /// -<q, v> closes the volume's equations. The surface's own are Burton and Miller's:
    /// (1/2 - D - eta H) u + (S + eta K' + eta/2) q = p_inc + eta dp_inc/dn.
    void assemble_surface()
    {
      const Complex eta(0, 1 / k);
      FullMatrix<Complex> block;
      nearbem::create_galerkin_matrix(
          *outer_mapping, outer,
          -nearbem::double_layer(k, 1e-5) - eta * nearbem::hypersingular(k, 1e-5), block);
      matrix.add(q_index, u_index, block);
      nearbem::create_galerkin_matrix(
          *outer_mapping, outer,
          nearbem::single_layer(k, 1e-5) + eta * nearbem::adjoint_double_layer(k, 1e-5), block);
      matrix.add(q_index, q_index, block);

      FEValues<2, 3> values(*outer_mapping, outer.get_fe(), gauss_rule(outer, 2),
                            update_values | update_quadrature_points | update_normal_vectors |
                                update_JxW_values);
      Indices dofs(outer.get_fe().n_dofs_per_cell());
      for (const auto &cell : outer.active_cell_iterators())
      {
        values.reinit(cell);
        cell->get_dof_indices(dofs);
        for (const unsigned int p : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
          {
            const double weight = values.shape_value(i, p) * values.JxW(p);
            solution[q_index[dofs[i]]] += weight * incident(values.quadrature_point(p)) *
                                          (1. + eta * Complex(0, k * values.normal_vector(p)[2]));
            for (const unsigned int j : values.dof_indices())
            {
              const double mass = weight * values.shape_value(j, p);
              matrix.add(u_index[dofs[i]], q_index[dofs[j]], -mass);
              matrix.add(q_index[dofs[i]], u_index[dofs[j]], mass / 2);
              matrix.add(q_index[dofs[i]], q_index[dofs[j]], eta * mass / 2.);
            }
          }
      }
    }

    const double k;
    const Medium medium;
    const Triangulation<3> ball;
    const nearbem::BoundarySurface boundary;
    std::unique_ptr<Mapping<3>> inner_mapping;
    std::unique_ptr<Mapping<2, 3>> outer_mapping;
    DoFHandler<3> inner;
    DoFHandler<2, 3> outer;
    /// For each degree of freedom of the surface.
    Indices u_index;
    Indices q_index;
    SparsityPattern pattern;
    SparseMatrix<Complex> matrix;
    /// The right-hand side until the solve.
    Vector<Complex> solution;
  };

  /// At k = pi the ball has its first Dirichlet resonance, where a plain coupling would fail.
  bool converges(const bool hexahedra)
  {
    constexpr double k = numbers::PI;
    constexpr double inner_k = 0.8 * k;
    const auto series = examples::SphereSeries::penetrable(k, 1, {{0, 0, 1}}, inner_k);
    std::printf("%s\nunknowns  at nodes  order     in L2  order\n",
                hexahedra ? "Q2 on hexahedra" : "P1 on tetrahedra");
    std::array<double, 2> errors{{NAN, NAN}};
    std::array<double, 2> orders{};
    for (const unsigned int level : {0, 1, 2})
    {
      const Transmission problem(hexahedra ? examples::make_ball_of_hexahedra(level)
                                           : examples::make_ball(2U << level),
                                 k, [](const Point<3> &) { return inner_k; });
      const std::array<double, 2> before =
          std::exchange(errors, {{problem.error_at_nodes(series), problem.error(series)}});
      orders = {{std::log2(before[0] / errors[0]), std::log2(before[1] / errors[1])}};
      std::printf("%8u %9.2e %6.2f %9.2e %6.2f\n", problem.n_unknowns(), errors[0], orders[0],
                  errors[1], orders[1]);
    }
    // The nodes of Q2 converge faster than the rest, and would flatter it.
    return hexahedra ? orders[1] > 2.85 && errors[1] < 0.002 : orders[0] > 1.85 && errors[0] < 0.02;
  }

  /// Luneburg's lens brings a plane wave to a focus on its far side.
  void write_lens(const std::string &path)
  {
    constexpr double k = 5;
    std::vector<Point<3>> points;
    for (int j = 0; j < 100; ++j)
      for (int i = 0; i < 150; ++i)
        points.emplace_back(0.04 * j - 1.98, 0, 0.04 * i - 2.48);
    const std::vector<Complex> pressure =
        Transmission(examples::make_ball(10), k, [](const Point<3> &x) {
          return k * std::sqrt(2 - x.square());
        }).pressure(points);
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(path);
    for (unsigned int i = 0; i < points.size(); ++i)
      file << points[i][2] << ' ' << points[i][0] << ' ' << pressure[i].real() << ' '
           << std::abs(pressure[i]) << '\n';
  }
} // namespace

int main(const int argc, char **argv)
{
  try
  {
    if (argc == 1)
      return converges(false) && converges(true) ? 0 : 1;
    if (argc != 3 || std::string(argv[1]) != "--lens")
    {
      std::cerr << "Usage: fem_bem [--lens FILE]\n";
      return 2;
    }
    write_lens(argv[2]);
    return 0;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
