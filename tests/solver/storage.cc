// The acoustic solver's dense and compressed matrices, and their preconditioner.
#include "support/cases.h"
#include "support/sound.h"

#include <boost/test/unit_test.hpp>

using namespace testing;

BOOST_AUTO_TEST_SUITE(solver_storage)

BOOST_AUTO_TEST_CASE(the_solver_gives_one_answer_and_knows_its_memory)
{
  const Mesh mesh = icosphere(4);
  Solver::AdditionalData settings = settings_for(Formulation::collocation);
  std::vector<Point> points;
  Random random(5);
  while (points.size() < 5000)
    points.push_back(to_point(random.direction()) * random.uniform(1.001, 3));

  std::vector<std::vector<nearbem::AcousticSolution::Sample>> fields;
  for (const Solver::Storage storage : {Solver::Storage::dense, Solver::Storage::compressed})
  {
    settings.storage = storage;
    Solver solver(mesh, {}, settings);
    const double planned = solver.plan(6).bytes;
    const Solver::Assembly assembly = solver.assemble(6);
    BOOST_TEST(assembly.matrix_bytes < 1.1 * planned);
    BOOST_TEST(assembly.matrix_bytes > 0.5 * planned);
    fields.push_back(solver.solve(wave_along_z).field(points));
  }
  for (std::size_t i = 0; i < points.size(); ++i)
    BOOST_TEST(std::abs(fields[0][i].pressure - fields[1][i].pressure) < 3e-4);
}

BOOST_AUTO_TEST_CASE(compression_keeps_the_faint_far_field_of_a_tiny_body)
{
  const Mesh mesh = icosphere(4);
  Solver::AdditionalData settings = settings_for(Formulation::collocation);
  std::vector<double> powers;
  for (const Solver::Storage storage : {Solver::Storage::dense, Solver::Storage::compressed})
  {
    settings.storage = storage;
    Solver solver(mesh, {}, settings);
    solver.assemble(1e-4);
    powers.push_back(solver.solve(wave_along_z).radiated_power());
  }
  BOOST_TEST(std::abs(powers[1] / powers[0] - 1) < 2e-4);
}

BOOST_AUTO_TEST_CASE(a_graded_mesh_takes_few_more_iterations)
{
  // A conformal map of the sphere that makes the cells at one pole 20 times smaller than at the
  // other.
  const auto graded = [](const Point &p) {
    const double c = 19. / 21;
    return Point(std::sqrt(1 - c * c) * p[0], std::sqrt(1 - c * c) * p[1], p[2] + c) /
           (1 + c * p[2]);
  };
  for (const Formulation formulation : formulations)
    for (const Wall &wall : {Wall{Wall::rigid}, Wall{Wall::soft}})
    {
      const auto iterations = [&](const Mesh &mesh) {
        return solve(mesh, all_of(wall), settings_for(formulation, 1e-4), 3, wave_along_z)
            .n_iterations();
      };
      const unsigned int uniform = iterations(icosphere(4));
      const unsigned int uneven = iterations(polygons_of(icosphere(4), graded).mesh());
      BOOST_TEST_MESSAGE("iterations: " << uniform << " uniform, " << uneven << " graded");
      BOOST_TEST(uneven < 2 * uniform);
      BOOST_TEST(uneven < 50U);
    }
}

BOOST_AUTO_TEST_SUITE_END()
