#include "common/numbers.h"

#include "refusal.h"

#include <boost/test/unit_test.hpp>

#include <cstring>
#include <random>

BOOST_AUTO_TEST_SUITE(text_numbers)
using namespace examples;
using Z = std::complex<double>;
using Sweep = std::vector<Z>;

BOOST_AUTO_TEST_CASE(reals)
{
  for (const char *text : {"-1.5", " -1,5 ", "\u22121.5", "-15D-1", "-.15E+1", "-1,5000"})
    BOOST_TEST(parse_number(text) == -1.5, text);
  BOOST_TEST(parse_number("+0,125") == 0.125);
  for (const char *text : {"1x", "+-1", "1 2", "0x10", "1,", "1.000,5", "1e", "1,000,000"})
    CHECK_REFUSED(parse_number(text), "not a number");
  CHECK_REFUSED(parse_number("nan"), "finite");
  CHECK_REFUSED(parse_number("-inf"), "finite");
  CHECK_REFUSED(parse_number("1e999"), "range");
  CHECK_REFUSED(parse_number("1,000"), "Write 1000 or 1.000");
}

BOOST_AUTO_TEST_CASE(any_double_survives_a_round_trip)
{
  std::mt19937_64 random(1);
  for (int i = 0; i < 20000; ++i)
  {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof value);
    if (std::isfinite(value))
      BOOST_REQUIRE_EQUAL(parse_number(format_number(value)), value);
  }
  BOOST_TEST(format_number(-std::nan("")) == "nan");
  BOOST_TEST(format_number(0.1) == "0.10000000000000001");
}

BOOST_AUTO_TEST_CASE(complex_numbers)
{
  for (const char *text :
       {"3-0.1i", "3 - 0,1j", "(3,-0.1)", "(3; -0,1)", "3e+0-1e-1*I", "(3-0.1j)"})
    BOOST_TEST(parse_complex(text) == Z(3, -0.1), text);
  BOOST_TEST(parse_complex("2e-1i") == Z(0, 0.2));
  BOOST_TEST(parse_complex("-i") == Z(0, -1));
  for (const char *text : {"3+", "3 2i", "pi", "1+nani", "(1,2,3)", "1+-2i"})
    CHECK_REFUSED(parse_complex(text), "is not a");
}

BOOST_AUTO_TEST_CASE(triples)
{
  for (const char *text : {"1.5,2,-3", "1.5 2\t-3", "1,5; 2; -3", "[1.5, 2, -3]", "(1,5 2,0 -3)"})
    BOOST_TEST((parse_triple(text) == std::array<double, 3>{1.5, 2, -3}), text);
  for (const char *text : {"", "1,2", "1,5,2,3", "1,2 3,4"})
    CHECK_REFUSED(parse_triple(text), "three numbers");
}

BOOST_AUTO_TEST_CASE(sweeps)
{
  for (const char *text : {"1,2,3", "1 2 3", "[1, 2, 3]", "1,0; 2; 3;", "1:3:3"})
    BOOST_TEST((parse_sweep(text, true) == Sweep{1, 2, 3}), text);
  BOOST_TEST((parse_sweep("125:1000:4:log") == Sweep{125, 250, 500, 1000}));
  BOOST_TEST((parse_sweep("3 + 2i (1, 2)") == Sweep{{3, 2}, {1, 2}}));
  BOOST_TEST((parse_sweep("1,5", false) == Sweep{1, 5}));
  BOOST_TEST((parse_sweep("1, 5", true) == Sweep{1, 5}));
  BOOST_TEST(parse_sweep("1:2:100000").size() == 100000U);
  CHECK_REFUSED(parse_sweep("1,5", true), "Write 1.5 for one value, or \"1, 5\"");
  for (const char *text : {"1,000", "1 000", "1,5 2,5", "1,5, 2,5"})
    CHECK_REFUSED(parse_sweep(text), "ambiguous");
  for (const char *text : {"1:2:100001", "1:2:0", "1:2:1", "1:0.1:2.5"})
    CHECK_REFUSED(parse_sweep(text), "COUNT");
  CHECK_REFUSED(parse_sweep("0:2:3:log"), "above zero");
  CHECK_REFUSED(parse_sweep("1,,2"), "lacks a value");
}

BOOST_AUTO_TEST_SUITE_END()
