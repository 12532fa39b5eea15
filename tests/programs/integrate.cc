#include "support/cases.h"
#include "support/program.h"

#include <boost/test/unit_test.hpp>

using namespace testing;

BOOST_AUTO_TEST_SUITE(program_integrate)

BOOST_AUTO_TEST_CASE(the_table_passes_through_it)
{
  const Folder folder;
  for (const std::string tolerance : {"1e-3", "1e-12"})
  {
    const Outcome outcome = folder.shell("nearbem-integrate --tolerance " + tolerance +
                                         " '" NEARBEM_SOURCE "/tests/data/triangle_integrals.csv'");
    BOOST_TEST_REQUIRE(outcome.status == 0);
    BOOST_TEST(outcome.says(",analytic\n"));
    BOOST_TEST(outcome.says(",gauss\n"));
    const Columns columns = parse_csv(outcome.output);
    BOOST_TEST(columns.size() == 49U);
    for (std::size_t row = 0; row < table_cases().size(); ++row)
    {
      std::vector<Potentials> computed(3);
      for (unsigned int value = 0; value < 24; ++value)
      {
        const std::string name =
            std::array{"S", "D", "Sx", "Sy", "Sz", "Dx", "Dy", "Dz"}[value % 8] +
            std::to_string(value / 8);
        computed[value / 8][value % 8] = {columns.at(name + "_re").at(row),
                                          columns.at(name + "_im").at(row)};
      }
      BOOST_TEST(error_over_promise(table_cases()[row].input, std::stod(tolerance), computed,
                                    table_cases()[row].exact) <= 1);
    }
  }
}

BOOST_AUTO_TEST_CASE(bad_input_exits_2_and_prints_no_result)
{
  const Folder folder;
  const std::string good = "v0_x,v0_y,v0_z,v1_x,v1_y,v1_z,v2_x,v2_y,v2_z,x_x,x_y,x_z,k_re,k_im\n0,"
                           "0,0,1,0,0,0,1,0,0,0,1,1,0\n";
  for (const std::string row : {"0,0,0,1,0,0,2,0,0,0,0,1,1,0", "0,0,0,1,0,0,0,1,0,nan,0,1,1,0",
                                "0,0,0,1,0,0,0,1,0,0,0,1,1,-1", "0,0,0,1,0,0,0,1,0,0,0,1"})
  {
    folder.write("cases.csv", good + row + '\n');
    const Outcome outcome = folder.shell("nearbem-integrate cases.csv");
    BOOST_TEST(outcome.status == 2);
    BOOST_TEST(outcome.output.empty());
    BOOST_TEST(outcome.says("cases.csv"));
  }
  folder.write("cases.csv", good);
  for (const std::string flags :
       {"--tolerance 0.1 cases.csv", "--method exact cases.csv", "missing.csv"})
    BOOST_TEST(folder.shell("nearbem-integrate " + flags).status == 2);
  if (std::filesystem::exists("/dev/full"))
    BOOST_TEST(folder.shell("nearbem-integrate cases.csv >/dev/full").status == 1);
}

BOOST_AUTO_TEST_SUITE_END()
