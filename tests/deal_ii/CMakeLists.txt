# Tests in deal.II's own style: each program's output is compared with the file beside it. They link
# to deal.II's debug library, so that its assertions check how nearbem uses it.
cmake_minimum_required(VERSION 3.21)
project(nearbem_deal_ii_tests LANGUAGES C CXX)

set(NEARBEM_URL "" CACHE STRING "A git repository to take nearbem from, instead of an installation")
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NEARBEM_URL)
  include(FetchContent)
  FetchContent_Declare(nearbem GIT_REPOSITORY ${NEARBEM_URL} GIT_TAG main)
  FetchContent_MakeAvailable(nearbem)
else()
  find_package(nearbem REQUIRED)
endif()

# A test whose output is named with_nearbem_solver=on is left out if this is off.
get_target_property(DEAL_II_WITH_NEARBEM_SOLVER nearbem::nearbem NEARBEM_WITH_TRILINOS)
set(TEST_LIBRARIES nearbem::nearbem)
deal_ii_pickup_tests()
