cmake_minimum_required(VERSION 3.21)
project(nearbem VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Boundary element integrals for deal.II, to a stated tolerance")

option(NEARBEM_BUILD_EXAMPLES "Build the programs and tutorials" ${PROJECT_IS_TOP_LEVEL})
option(NEARBEM_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(NEARBEM_BUILD_BENCHMARKS "Build the benchmarks" OFF)
option(NEARBEM_UNITY_BUILD "Compile the sources that include deal.II in a few large groups" ON)
option(NEARBEM_WERROR "Treat warnings as errors" OFF)
set(NEARBEM_SANITIZERS "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(plugin)
include(cmake/package.cmake)

if(NEARBEM_BUILD_EXAMPLES OR NEARBEM_BUILD_TESTS)
  add_subdirectory(examples)
endif()
if(NEARBEM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
