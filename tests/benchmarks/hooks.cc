// The hooks on the cells of deal.II's own sphere: loops with the point outside, and Galerkin
// matrices.
#include <nearbem/matrix_creator.h>

#include "harness.h"
#include "support/cases.h"
#include "support/potentials.h"
#include "support/worst.h"

namespace benchmarks
{
  namespace
  {
    using namespace testing;

    /// Each pair has its own reinit() and evaluate(), for S and D at k = 1 and a tolerance of 1e-6.
    /// The error is in the terms of the promise, against nearbem itself at 1e-11.
    double point_outside(benchmark::State &state,
                         const Space &space,
                         const std::vector<Point> &point_of_cell)
    {
      nearbem::PotentialValues values(*space.mapping, *space.fe, 1., flags_for(2), 1e-6);
      const auto time = [&] {
        return seconds(
                   [&] {
                     for (const auto &cell : space.dofs.active_cell_iterators())
                     {
                       values.reinit(cell);
                       values.evaluate(point_of_cell[cell->active_cell_index()]);
                     }
                   },
                   15) /
               space.mesh.n_active_cells();
      };
      const double unprepared = time();
      values.prepare(space.dofs);
      const double prepared = time();

      nearbem::PotentialValues tight(*space.mapping, *space.fe, 1., flags_for(2), 1e-11);
      double error = 0;
      for (const auto &cell : space.dofs.active_cell_iterators())
      {
        Case input{{}, to_xyz(point_of_cell[cell->active_cell_index()]), 1.};
        for (const unsigned int v : cell->vertex_indices())
          input.vertices.push_back(
              to_xyz(cell->vertex(cell->n_vertices() == 4 && v > 1 ? 5 - v : v)));
        for (nearbem::PotentialValues *each : {&values, &tight})
        {
          each->reinit(cell);
          each->evaluate(to_point(input.point));
        }
        error =
            worse(error, error_over_promise(input, 1e-6, read(values, 0, 2), read(tight, 0, 2), 2));
      }
      state.counters = {
          {"U", prepared / U()}, {"U_unprepared", unprepared / U()}, {"error", 1e-6 * error}};
      return prepared;
    }

    /// For each cell a random point of the sphere, at least two of its diameters away.
    std::vector<Point> far_points(const Space &space)
    {
      Random random(1);
      std::vector<Point> points;
      for (const auto &cell : space.mesh.active_cell_iterators())
        for (points.push_back(cell->vertex(0));
             points.back().distance(cell->vertex(0)) < 2 * cell->diameter();)
          points.back() = to_point(random.direction());
      return points;
    }

    /// For each cell a point 1e-3 of its diameter above a random place on it.
    std::vector<Point> near_points(const Space &space)
    {
      Random random(2);
      std::vector<Point> points;
      for (const auto &cell : space.mesh.active_cell_iterators())
      {
        const auto [foot, normal] = space.place(cell, {random.uniform(0, 1), random.uniform(0, 1)});
        points.push_back(foot + 1e-3 * cell->diameter() * normal);
      }
      return points;
    }

    /// The whole matrix of D + i H at k = 1. The error is the largest of an entry over the largest
    /// entry, against nearbem itself at 1e-9.
    double galerkin_matrix(benchmark::State &state, const Space &space, const double tolerance)
    {
      const auto assemble = [&](const double to, dealii::FullMatrix<Complex> &matrix) {
        nearbem::create_galerkin_matrix(
            *space.mapping, space.dofs,
            nearbem::double_layer(1., to) + Complex(0, 1) * nearbem::hypersingular(1., to), matrix);
      };
      dealii::FullMatrix<Complex> matrix;
      dealii::FullMatrix<Complex> exact;
      const double time = seconds([&] { assemble(tolerance, matrix); }, 1);
      assemble(1e-9, exact);
      matrix.add(-1., exact);
      state.counters = {{"U", time / U()},
                        {"unknowns", matrix.m()},
                        {"error", worst_entry(matrix) / worst_entry(exact)}};
      return time;
    }

    /// A cube whose flat quadrilaterals are not parallelograms, or the same cut into triangles.
    Mesh skewed_cube(const bool triangles)
    {
      Polygons polygons = box({1, 1, 1}, {8, 8, 8}, triangles);
      for (Point &p : polygons.vertices)
        for (unsigned int d = 0; d < 3; ++d)
          p[d] += p[d] > 0 && p[d] < 1
                      ? 0.02 * std::sin(50 * p[(d + 1) % 3] + 30 * p[(d + 2) % 3] + 70 * p[d])
                      : 0;
      return polygons.mesh();
    }
  } // namespace

  void add_hooks()
  {
    add("point_outside/far_curved_Q1", [](benchmark::State &state) {
      const Space space(quad_sphere(3), 1, true, 2);
      return point_outside(state, space, far_points(space));
    });
    add("point_outside/far_flat_P1", [](benchmark::State &state) {
      const Space space(icosphere(2), 1, true);
      return point_outside(state, space, far_points(space));
    });
    add("point_outside/near_curved_Q1", [](benchmark::State &state) {
      const Space space(quad_sphere(3), 1, true, 2);
      return point_outside(state, space, near_points(space));
    });
    for (const bool triangles : {true, false})
      add(std::string("galerkin/cube_") + (triangles ? "P1" : "Q1"),
          [triangles](benchmark::State &state) {
            return galerkin_matrix(state, Space(skewed_cube(triangles), 1, true), 1e-6);
          });
    for (const unsigned int degree : {1, 2, 3})
      add("galerkin/sphere_Q" + std::to_string(degree), [degree](benchmark::State &state) {
        return galerkin_matrix(state, Space(quad_sphere(degree == 1 ? 3 : 2), degree, true, degree),
                               1e-6);
      });
  }
} // namespace benchmarks
