// Potential flow round the unit sphere by collocation on curved quadrilaterals, with the program's
// own assembly loop. README.md is the tutorial.
#include <nearbem/potential_values.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

#include <chrono>
#include <cstdio>
#include <iostream>
#include <numeric>

namespace
{
  using namespace dealii;

  enum class Rules
  {
    /// 4 x 4 Gauss points, and QGaussOneOverR(5) on a cell for its own support points.
    step_34,
    nearbem
  };

  constexpr double tolerance = 1e-6;

  /// The disturbance of a unit stream along x.
  double exact_potential(const Point<3> &x) { return x[0] / (2 * std::pow(x.norm(), 3)); }

  /// It cancels the stream's flow through the wall.
  double flux(const Point<3> & /*x*/, const Tensor<1, 3> &normal) { return -normal[0]; }

  class Flow
  {
  public:
    Flow(const unsigned int refinements, const unsigned int degree)
      : fe(degree)
      , dof_handler(sphere)
    {
      GridGenerator::hyper_sphere(sphere);
      sphere.refine_global(refinements);
      dof_handler.distribute_dofs(fe);
      nodes.resize(dof_handler.n_dofs());
      DoFTools::map_dofs_to_support_points(mapping, dof_handler, nodes);
    }

    /// Solves (1 - c) phi - D phi = -S flux, and returns the seconds that the assembly took.
    double solve(const Rules rules)
    {
      const auto start = std::chrono::steady_clock::now();
      const Layers layers = integrate(rules, nodes);
      const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

      // Seen from the surface the double layer of 1 is -c, which gives the free term. Both sides
      // of the equation are negated.
      FullMatrix<double> matrix = layers.double_layer;
      for (unsigned int i = 0; i < matrix.m(); ++i)
        matrix(i, i) -= std::accumulate(&matrix(i, 0), &matrix(i, 0) + matrix.n(), 1.);
      potential.reinit(nodes.size());
      SolverControl control(200, 1e-12);
      SolverGMRES<Vector<double>>(control).solve(matrix, potential, layers.single_layer,
                                                 PreconditionIdentity());
      return seconds.count();
    }

    double surface_error() const { return largest_error(nodes, potential); }

    /// Of phi = D phi - S flux, at a height over a point of each cell.
    double field_error(const Rules rules, const double height) const
    {
      FEValues<2, 3> surface(mapping, fe, Quadrature<2>(Point<2>(0.3, 0.4)),
                             update_quadrature_points | update_normal_vectors);
      std::vector<Point<3>> points;
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->active_cell_index() % 7 == 0)
        {
          surface.reinit(cell);
          points.push_back(surface.quadrature_point(0) + height * surface.normal_vector(0));
        }
      const Layers layers = integrate(rules, points);
      Vector<double> field(points.size());
      layers.double_layer.vmult(field, potential);
      return largest_error(points, field -= layers.single_layer);
    }

  private:
    /// The double layer of each shape function at each point, and the single layer of the flux.
    struct Layers
    {
      FullMatrix<double> double_layer;
      Vector<double> single_layer;
    };

    Layers integrate(const Rules rules, const std::vector<Point<3>> &points) const
    {
      Layers layers{FullMatrix<double>(points.size(), nodes.size()), Vector<double>(points.size())};
      if (rules == Rules::nearbem)
        add_by_nearbem(points, layers);
      else
        add_by_fixed_rules(points, layers);
      return layers;
    }

    void add_by_nearbem(const std::vector<Point<3>> &points, Layers &layers) const
    {
      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      nearbem::PotentialValues of_shapes(mapping, fe, 0., nearbem::update_double_layer, tolerance);
      nearbem::PotentialValues of_flux(mapping, flux, 0., nearbem::update_single_layer, tolerance);
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        of_shapes.reinit(cell);
        of_shapes.evaluate(points);
        of_flux.reinit(cell);
        of_flux.evaluate(points);
        for (const unsigned int i : of_shapes.point_indices())
        {
          for (const unsigned int j : of_shapes.dof_indices())
            layers.double_layer(i, dofs[j]) += of_shapes.double_layer(j, i).real();
          layers.single_layer[i] += of_flux.single_layer(0, i).real();
        }
      }
    }

    void add_by_fixed_rules(const std::vector<Point<3>> &points, Layers &layers) const
    {
      const UpdateFlags flags =
          update_values | update_quadrature_points | update_normal_vectors | update_JxW_values;
      FEValues<2, 3> regular(mapping, fe, QGauss<2>(4), flags);
      // Making these once spares the fixed rules a cost that step-34 pays for each singular pair.
      std::vector<std::unique_ptr<FEValues<2, 3>>> singular;
      for (const Point<2> &node : fe.get_unit_support_points())
        singular.push_back(
            std::make_unique<FEValues<2, 3>>(mapping, fe, QGaussOneOverR<2>(5, node, true), flags));

      std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
      std::vector<double> row(dofs.size());
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        cell->get_dof_indices(dofs);
        regular.reinit(cell);
        for (unsigned int i = 0; i < points.size(); ++i)
        {
          const auto own = &points == &nodes ? std::find(dofs.begin(), dofs.end(), i) : dofs.end();
          FEValues<2, 3> &values = own == dofs.end() ? regular : *singular[own - dofs.begin()];
          if (own != dofs.end())
            values.reinit(cell);
          std::fill(row.begin(), row.end(), 0.);
          for (const unsigned int q : values.quadrature_point_indices())
          {
            const Tensor<1, 3> r = points[i] - values.quadrature_point(q);
            const double green = values.JxW(q) / (4 * numbers::PI * r.norm());
            const double slope = green * (r * values.normal_vector(q)) / r.norm_square();
            layers.single_layer[i] +=
                green * flux(values.quadrature_point(q), values.normal_vector(q));
            for (unsigned int j = 0; j < row.size(); ++j)
              row[j] += slope * values.shape_value(j, q);
          }
          for (unsigned int j = 0; j < row.size(); ++j)
            layers.double_layer(i, dofs[j]) += row[j];
        }
      }
    }

    /// As a fraction of the largest potential, which is 1/2.
    static double largest_error(const std::vector<Point<3>> &points, Vector<double> values)
    {
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] -= exact_potential(points[i]);
      return std::isfinite(values.l2_norm()) ? 2 * values.linfty_norm() : HUGE_VAL;
    }

    Triangulation<2, 3> sphere;
    const FE_Q<2, 3> fe;
    const MappingQ<2, 3> mapping{2};
    DoFHandler<2, 3> dof_handler;
    std::vector<Point<3>> nodes;
    Vector<double> potential;
  };

  /// Prints one row of the table, and returns its errors: on the surface, and then at each height.
  std::vector<double>
  run(const unsigned int refinements, const unsigned int degree, const Rules rules)
  {
    Flow flow(refinements, degree);
    const double seconds = flow.solve(rules);
    std::vector<double> errors{flow.surface_error()};
    for (int power = 0; power <= 8; ++power)
      errors.push_back(flow.field_error(rules, std::pow(10., -power)));
    std::printf("%-8s Q%u %7.3f", rules == Rules::nearbem ? "nearbem" : "step-34", degree, seconds);
    for (const double error : errors)
      std::printf(" %9.3e", error);
    std::printf("\n");
    return errors;
  }

  /// Runs one or both kinds of rules, and returns whether the errors are what they should be.
  bool compare(const unsigned int refinements, const unsigned int degree, const std::string &choice)
  {
    // The error of the discretisation falls at second order for Q1, and at fourth for Q2.
    const double limit = (degree == 1 ? 5e-3 : 1e-4) * std::pow(4., degree * (3. - refinements));
    std::vector<double> fixed(2, HUGE_VAL);
    if (choice != "nearbem")
      fixed = run(refinements, degree, Rules::step_34);
    if (choice == "step-34")
      return fixed[0] < 10 * limit;
    const std::vector<double> ours = run(refinements, degree, Rules::nearbem);
    // Where the fixed rules suffice, both have only that error, to within our tolerance.
    return *std::max_element(ours.begin(), ours.end()) < limit && ours[0] < fixed[0] + tolerance &&
           ours[1] < fixed[1] + tolerance;
  }
} // namespace

int main(const int argc, char **argv)
{
  std::string choice = argc == 1 ? "both" : "";
  if (argc == 3 && std::string(argv[1]) == "--rules")
    choice = argv[2];
  if (choice != "both" && choice != "step-34" && choice != "nearbem")
  {
    std::cerr << "Usage: potential_flow [--rules step-34|nearbem|both]\n";
    return 2;
  }

  try
  {
    // A Debug build is slow, and takes a coarser mesh with up to 16 times the error.
#ifdef DEBUG
    constexpr unsigned int refinements = 2;
#else
    constexpr unsigned int refinements = 3;
#endif
    std::printf("#          assembly   error on the surface, and at a height of\n# rules         "
                "(s)   surface");
    for (int power = 0; power <= 8; ++power)
      std::printf(" %9.0e", std::pow(10., -power));
    std::printf("\n");
    bool good = true;
    for (const unsigned int degree : {1, 2})
      good = compare(refinements, degree, choice) && good;
    if (!good)
      std::cerr << "The errors are larger than they should be.\n";
    return good ? 0 : 1;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
