// A pulsating sphere, read from a file, by each formulation. Well below its first resonance the
// far field depends on the volume velocity alone: F = -i omega rho Q / (4 pi).
#include <nearbem/acoustic_solver.h>
#include <nearbem/surface_mesh.h>

#include "tests.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <fstream>

namespace
{
  using namespace dealii;
  using Solver = nearbem::AcousticSolver;

  void test()
  {
    Triangulation<2, 3> sphere;
    nearbem::create_icosphere(sphere, 2);
    std::ofstream file("sphere.obj");
    for (const Point<3> &vertex : sphere.get_vertices())
      file << "v " << vertex << '\n';
    for (const auto &cell : sphere.active_cell_iterators())
      file << "f " << cell->vertex_index(0) + 1 << ' ' << cell->vertex_index(2) + 1 << ' '
           << cell->vertex_index(1) + 1 << '\n';
    file.close();
    Triangulation<2, 3> mesh;
    nearbem::read_surface_mesh("sphere.obj", mesh);

    nearbem::AcousticProblem problem;
    problem.default_condition = {nearbem::BoundaryCondition::velocity, 1};
    constexpr double k = 0.005;
    for (const Solver::Formulation formulation :
         {Solver::Formulation::collocation, Solver::Formulation::galerkin})
    {
      Solver::AdditionalData settings;
      settings.formulation = formulation;
      settings.storage = Solver::Storage::compressed;
      settings.tolerance = settings.compression_tolerance = 1e-3;
      Solver solver(mesh, problem, settings);
      solver.assemble(k);
      const nearbem::AcousticSolution solution = solver.solve();
      double area = 0;
      for (const auto &sample : solution.surface())
        area += sample.area;
      const double scale = k * problem.sound_speed * problem.density * area / (4 * numbers::PI);
      const std::string name =
          formulation == Solver::Formulation::galerkin ? "Galerkin" : "collocation";
      report(name + ", far field", solution.far_field({Point<3>(1, 2, 3)})[0].imag() / scale, -1,
             1e-4);
      report(name + ", level at 10 m",
             10 * std::abs(solution.field({{0, 10, 0}}, true)[0].pressure) / scale, 1, 1e-4);
    }
  }
} // namespace

int main() { return run(test); }
