#include "common/parameter_text.h"

#include "refusal.h"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(text_parameters)
using namespace examples;

static std::vector<std::string> entry_names()
{
  return {"mesh", "wavenumber", "compression-tolerance"};
}

static std::string cleaned(const std::string &text)
{
  return normalised_parameters(text, "f", entry_names());
}

BOOST_AUTO_TEST_CASE(entries_are_cleaned_and_keep_their_lines)
{
  const std::string text = "A loudspeaker\nSET\tMesh\u00a0= \"a b.msh\"; # box\n\nwavenumber=1, "
                           "\\\n  2\nset Compression tolerance = 1e-4;";
  BOOST_TEST(cleaned(text) ==
             "\nset mesh = a b.msh\n\nset wavenumber = 1, 2\n\nset compression-tolerance = 1e-4\n");
  BOOST_TEST((parameter_lines(text, "f", entry_names()) ==
              std::map<std::string, std::size_t>{
                  {"mesh", 2}, {"wavenumber", 4}, {"compression-tolerance", 6}}));
}

BOOST_AUTO_TEST_CASE(mistakes_are_named)
{
  CHECK_REFUSED(cleaned("\nset wavenumbr = 1"),
                "f, line 2: there is no parameter \"wavenumbr\". Did you mean \"wavenumber\"?");
  CHECK_REFUSED(cleaned("mesh = a\nMESH = b"), "line 2: \"mesh\" is already set in line 1");
  for (const std::string line :
       {"wavenumber 3", "wavenumber: 3", "set k 3", "mesh a.msh", "include a.prm", "subsection A",
        "mesh = \"a#b\"", "mesh = C:\\a\\"})
    CHECK_REFUSED(cleaned(line + "\ncompression_tolerance = 1"), "f, line 1");
  CHECK_REFUSED(cleaned("mesh = a\nstray"), "line 2");
  CHECK_REFUSED(cleaned("x,y,z\n1,2,3"), "not a parameter file");
}

BOOST_AUTO_TEST_SUITE_END()
