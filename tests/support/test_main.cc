// The main() of the test programs.
#define BOOST_TEST_MODULE nearbem
#include <boost/test/unit_test.hpp>
