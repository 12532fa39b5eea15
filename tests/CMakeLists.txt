find_package(Boost 1.70 REQUIRED COMPONENTS unit_test_framework)

# What the tests share, without and with deal.II.
add_library(nearbem_test_support STATIC support/cases.cc support/reference.cc)
nearbem_configure(nearbem_test_support)
target_include_directories(nearbem_test_support PUBLIC .)
target_compile_options(nearbem_test_support PRIVATE -O2)
target_compile_definitions(nearbem_test_support PRIVATE NEARBEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

add_library(nearbem_test_meshes STATIC support/meshes.cc)
nearbem_configure(nearbem_test_meshes)
target_link_libraries(nearbem_test_meshes PUBLIC nearbem::nearbem nearbem_test_support)

add_library(nearbem_test_main STATIC support/test_main.cc)
nearbem_configure(nearbem_test_main)
target_link_libraries(nearbem_test_main PUBLIC Boost::unit_test_framework nearbem_test_support)

# A test program from the sources of some folders. Each of its suites is a test of its own.
function(nearbem_add_suites program)
  list(TRANSFORM ARGN APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(${program} ${sources})
  nearbem_configure(${program})
  target_link_libraries(${program} PRIVATE nearbem_test_main)
  foreach(folder ${ARGN})
    nearbem_compile_together(${program} ${folder} ${folder}/*.cc)
  endforeach()
  foreach(source ${sources})
    file(STRINGS ${source} suites REGEX "^BOOST_(AUTO|FIXTURE)_TEST_SUITE\\(")
    list(TRANSFORM suites REPLACE "^[A-Z_]*\\(([a-z_0-9]*).*" "\\1")
    foreach(suite ${suites})
      add_test(NAME ${suite} COMMAND ${program} --run_test=${suite} --log_level=message)
    endforeach()
  endforeach()
endfunction()

nearbem_add_suites(test_integrator integrator)
target_link_libraries(test_integrator PRIVATE nearbem_kernels)

nearbem_add_suites(test_plugin plugin)
target_include_directories(test_plugin PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
target_link_libraries(test_plugin PRIVATE nearbem_test_meshes nearbem_examples_common hwy::hwy)
