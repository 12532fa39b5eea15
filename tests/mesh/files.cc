// From a file on disk to a triangulation.
#include <nearbem/surface_mesh.h>

#include "mesh_folder.h"
#include "writers.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

using namespace mesh_tests;

BOOST_FIXTURE_TEST_SUITE(mesh_files, MeshFolder)

BOOST_AUTO_TEST_CASE(cells_keep_their_order_and_coordinates_times_the_scale)
{
  const FileMesh body = tilted(in_triangles(box()));
  const nearbem::MeshReport report = nearbem::read_surface_mesh(
      write("BOX.MSH", as_gmsh_4(body, Encoding::ascii)), triangulation, 1e-3);
  BOOST_CHECK(report.notes.empty());
  BOOST_CHECK_EQUAL(report.n_bodies, 1);
  BOOST_REQUIRE_EQUAL(triangulation.n_active_cells(), 12);
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    BOOST_CHECK_EQUAL(cell->material_id(), lid_number(body, cell->index()));
    for (unsigned int i = 0; i < 3; ++i)
    {
      const Vec3 p = 1e-3 * body.vertices[body.faces[cell->index()].nodes[i]];
      BOOST_CHECK_EQUAL(cell->vertex(i), dealii::Point<3>(p.x, p.y, p.z));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_cell_in_two_groups_gets_an_id_that_both_patches_list)
{
  const std::string file =
      write("groups.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                          "$PhysicalNames\n1\n2 5 \"front plate\"\n$EndPhysicalNames\n"
                          "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n$Elements\n5\n"
                          "1 2 2 5 1 1 3 2\n2 2 2 5 2 1 2 4\n3 2 2 7 2 1 2 4\n"
                          "4 2 2 7 3 1 4 3\n5 2 2 0 4 2 3 4\n$EndElements\n");
  const nearbem::MeshReport report = nearbem::read_surface_mesh(file, triangulation);
  using Ids = std::vector<dealii::types::material_id>;
  Ids ids;
  for (const auto &cell : triangulation.active_cell_iterators())
    ids.push_back(cell->material_id());
  BOOST_CHECK((ids == Ids{5, 8, 7, 0}));
  BOOST_REQUIRE_EQUAL(report.patches.size(), 2);
  BOOST_CHECK_EQUAL(report.patches[0].name, "front plate");
  BOOST_CHECK((report.patches[0].material_ids == Ids{5, 8}));
  BOOST_CHECK_EQUAL(report.patches[1].number, 7);
  BOOST_CHECK((report.patches[1].material_ids == Ids{7, 8}));
}

BOOST_AUTO_TEST_CASE(a_surface_that_ends_on_a_plane_has_a_boundary)
{
  nearbem::read_surface_mesh(write("box.obj", as_obj(in_triangles(box()))), triangulation, 2,
                             {{2, 6.}});
  BOOST_CHECK_EQUAL(triangulation.n_active_cells(), 10);
  double rim = 0;
  for (const auto &face : triangulation.active_face_iterators())
    rim += face->at_boundary() ? face->diameter() : 0;
  BOOST_CHECK_EQUAL(rim, 12);
}

BOOST_AUTO_TEST_CASE(refusals_name_the_file)
{
  check_contains(message_for(path + "/absent.stl"), "absent.stl: The file does not exist");
  check_contains(message_for(path), path + ": This is a directory");
  check_contains(message_for(write("empty.ply", "")), "empty.ply: The file is empty");
  check_contains(message_for(write("cut.obj", "v 0 0 0\nv 1")), "cut.obj, line 2: ");
  const std::string good = write("good.ucd", as_ucd(in_triangles(box())));
  for (const double scale : {0., -1., std::nan(""), HUGE_VAL})
    check_contains(message_for(good, scale), "good.ucd: The scale must be positive");
  check_contains(message_for(good, 1e308), "too far away");
  check_contains(message_for(good, 1e-300), "across");
  BOOST_CHECK_EQUAL(message_for(good), "accepted");
  BOOST_CHECK_THROW(nearbem::read_surface_mesh(good, triangulation), nearbem::ExcBadInput);
}

BOOST_AUTO_TEST_CASE(no_file_is_run_as_a_script)
{
  const std::string script = R"(Printf("ran") > ")" + path + "/ran.txt\";\n";
  check_contains(message_for(write("script.msh", script)), "not a Gmsh mesh");
  write("box.msh.opt", script);
  BOOST_CHECK_EQUAL(message_for(write("box.msh", as_gmsh_2(in_triangles(box()), Encoding::ascii))),
                    "accepted");
  BOOST_CHECK(!std::filesystem::exists(path + "/ran.txt"));
}

BOOST_AUTO_TEST_SUITE_END()
