// The main() of the test programs.
#define BOOST_TEST_MODULE nearbem
#ifdef NEARBEM_BOOST_TEST_FROM_HEADERS
#include <boost/test/included/unit_test.hpp>
#else
#include <boost/test/unit_test.hpp>
#endif
