// What OutputFolder keeps, moves and deletes.
#include "scatter/output_folder.h"
#include "scatter/output_file.h"

#include "common/bad_input.h"
#include "support/program.h"

#include <boost/test/unit_test.hpp>

#include <sstream>

namespace folder_trials
{
  using examples::OutputFolder;

  struct Runs : testing::Folder
  {
    OutputFolder start(const std::string &name, const bool overwrite = false)
    {
      return {path / "out", "results, case " + name, {}, overwrite, warnings};
    }

    /// The result of two sources, whose files all hold `content`.
    static void
    finish(const OutputFolder &output, const std::string &name, const std::string &content)
    {
      const std::filesystem::path stage = output.stage();
      for (const char *source : {"source_1", "source_2"})
      {
        create_directory(stage / source);
        for (const char *file : {"surface.csv", "directivity.gp"})
          examples::write_file(stage / source / file, content);
      }
      examples::write_file(stage / "summary.csv", content);
      output.commit(name);
    }

    bool is_link(const std::string &name) const { return is_symlink(path / name); }

    const std::string tone = "0001_k_1";
    std::ostringstream warnings;
  };
} // namespace folder_trials

using namespace folder_trials;

BOOST_FIXTURE_TEST_SUITE(output_folder, Runs)

BOOST_AUTO_TEST_CASE(a_second_run_keeps_the_users_files_in_a_sources_folder)
{
  finish(start("a"), "", "first");
  write("out/source_1/notes.txt", "mine");
  for (const bool overwrite : {false, true})
  {
    const std::string content = overwrite ? "third" : "second";
    finish(start("a", overwrite), "", content);
    BOOST_TEST(read("out/source_1/notes.txt") == "mine");
    BOOST_TEST(read("out/source_1/surface.csv") == content);
  }
  BOOST_TEST(warnings.str().empty());
}

BOOST_AUTO_TEST_CASE(overwrite_deletes_results_at_every_depth_and_nothing_else)
{
  finish(start("a"), tone, "old");
  finish(start("a"), "0002_k_2", "old");
  // Some have a result's name, in a place where no such result is written.
  const std::vector<std::string> own{"notes.txt",
                                     "case.txt",
                                     "source_1/summary.csv",
                                     "source_1/source_1/surface.csv",
                                     "copy/surface.csv",
                                     "source_1/field.csv/notes.txt"};
  for (const std::string &name : own)
    write("out/0001_k_1/" + name, "mine");

  const OutputFolder output = start("b", true);
  BOOST_TEST(!output.has_result(tone));
  for (const std::string name : {"0002_k_2", "0001_k_1/source_2", "0001_k_1/source_1/surface.csv"})
    BOOST_TEST(!has("out/" + name), name);
  finish(output, tone, "new");
  BOOST_TEST(output.has_result(tone));
  BOOST_TEST(read("out/0001_k_1/source_1/surface.csv") == "new");
  for (const std::string &name : own)
    BOOST_TEST(read("out/0001_k_1/" + name) == "mine", name);
  BOOST_TEST(warnings.str().empty());
}

BOOST_AUTO_TEST_CASE(the_users_files_go_with_another_cases_results)
{
  finish(start("a"), tone, "old");
  write("out/0001_k_1/source_1/notes.txt", "mine");
  write("out/0002_k_2/notes.txt", "alone");
  const OutputFolder output = start("b");
  BOOST_TEST(read("out/earlier-1/0001_k_1/source_1/notes.txt") == "mine");
  BOOST_TEST(read("out/earlier-1/0001_k_1/summary.csv") == "old");
  BOOST_TEST(read("out/earlier-1/case.txt") == "results, case a");
  BOOST_TEST(read("out/0002_k_2/notes.txt") == "alone");
  BOOST_TEST((!output.has_result(tone) && !output.has_result("0002_k_2")));
  BOOST_TEST(warnings.str().find("earlier-1") != std::string::npos);
}

BOOST_AUTO_TEST_CASE(nothing_is_deleted_or_written_through_a_link)
{
  finish(start("a"), "", "old");
  for (const std::string name : {"surface.csv", "summary.csv", "picture.png"})
    write("elsewhere/" + name, "mine");
  remove_all(path / "out/source_1");
  for (const char *name : {"out/source_1", "out/0001_k_1", "out/source_9"})
    create_directory_symlink(path / "elsewhere", path / name);
  create_symlink(path / "elsewhere/picture.png", path / "out/source_2/directivity.png");

  const OutputFolder output = start("a", true);
  BOOST_TEST(!output.has_result(tone));
  finish(output, tone, "new");
  BOOST_TEST(is_link("out/earlier-1/0001_k_1"));
  finish(output, "", "new");
  for (const std::string name : {"surface.csv", "summary.csv", "picture.png"})
    BOOST_TEST(read("elsewhere/" + name) == "mine");
  BOOST_TEST(read("out/source_1/surface.csv") == "new");
  BOOST_TEST(is_link("out/earlier-2/source_1"));
  BOOST_TEST(is_link("out/earlier-3/source_2/directivity.png"));
  BOOST_TEST(is_link("out/source_9"));
}

BOOST_AUTO_TEST_CASE(a_file_with_the_name_of_a_folder_of_results_is_moved_aside)
{
  start("a");
  write("out/source_1", "mine");
  finish(start("a", true), "", "new");
  BOOST_TEST(read("out/earlier-1/source_1") == "mine");
  BOOST_TEST(read("out/source_1/surface.csv") == "new");
}

BOOST_AUTO_TEST_CASE(a_result_that_was_cut_short_is_not_there_and_is_made_again)
{
  finish(start("a"), tone, "old");
  BOOST_TEST(start("a").has_result(tone));
  remove(path / "out" / tone / "summary.csv");
  write("out/.unfinished/summary.csv", "staged");

  const OutputFolder output = start("a");
  BOOST_TEST((!output.has_result(tone) && !output.has_result("")));
  finish(output, tone, "new");
  BOOST_TEST(output.has_result(tone));
  BOOST_TEST(read("out/0001_k_1/source_2/surface.csv") == "new");
}

BOOST_AUTO_TEST_CASE(an_input_among_the_results_and_a_second_writer_are_refused)
{
  finish(start("a"), "", "old");
  BOOST_CHECK_THROW(OutputFolder(path / "out", "results, case a",
                                 {path / "out/source_1/surface.csv"}, true, warnings),
                    examples::BadInput);
  BOOST_TEST(read("out/source_1/surface.csv") == "old");
  const OutputFolder first = start("a");
  BOOST_CHECK_THROW(start("a"), examples::BadInput);
}

BOOST_AUTO_TEST_SUITE_END()
