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
      add_test(NAME ${suite} COMMAND ${program} --run_test=${suite} --log_level=message --color_output=no)
    endforeach()
  endforeach()
endfunction()

nearbem_add_suites(test_integrator integrator)
add_library(nearbem_kernel_archive STATIC $<TARGET_OBJECTS:nearbem_kernels>)
target_include_directories(nearbem_kernel_archive PUBLIC ../plugin ../plugin/integrator)
target_link_libraries(nearbem_kernel_archive PUBLIC hwy::hwy)
target_link_libraries(test_integrator PRIVATE nearbem_kernel_archive)

nearbem_add_suites(test_text common)
target_link_libraries(test_text PRIVATE nearbem_examples_common)

nearbem_add_suites(test_plugin plugin solver mesh)
target_include_directories(test_plugin PRIVATE ${PROJECT_SOURCE_DIR}/plugin)
target_link_libraries(test_plugin PRIVATE nearbem_test_meshes nearbem_examples_common hwy::hwy)

# The adaptive solver against exact fields.
nearbem_add_suites(test_accuracy accuracy exact)
target_compile_options(test_accuracy PRIVATE -O2)
target_link_libraries(test_accuracy PRIVATE nearbem_test_meshes nearbem_examples_common)

# Running the programs.
find_program(NEARBEM_MPIEXEC NAMES ${DEAL_II_MPIEXEC} mpiexec mpirun REQUIRED)
add_library(nearbem_test_programs STATIC support/program.cc)
nearbem_configure(nearbem_test_programs)
target_compile_definitions(nearbem_test_programs PRIVATE
  NEARBEM_PROGRAMS="$<TARGET_FILE_DIR:nearbem-scatter>" NEARBEM_MPIEXEC="${NEARBEM_MPIEXEC}")
add_dependencies(nearbem_test_programs nearbem-scatter nearbem-integrate)

nearbem_add_suites(test_programs programs)
target_compile_definitions(test_programs PRIVATE NEARBEM_SOURCE="${PROJECT_SOURCE_DIR}")
target_sources(test_programs PRIVATE ${PROJECT_SOURCE_DIR}/examples/scatter/output_file.cc
  ${PROJECT_SOURCE_DIR}/examples/scatter/output_folder.cc)
target_include_directories(test_programs PRIVATE ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(test_programs PRIVATE nearbem_test_programs nearbem_kernel_archive)

nearbem_add_program(test_mpi mpi/distributed.cc)
target_link_libraries(test_mpi PRIVATE nearbem_test_main nearbem_test_meshes)
execute_process(COMMAND id -u OUTPUT_VARIABLE user OUTPUT_STRIP_TRAILING_WHITESPACE)
foreach(ranks 1 2)
  add_test(NAME mpi_${ranks} COMMAND_EXPAND_LISTS COMMAND ${NEARBEM_MPIEXEC} --oversubscribe
    $<$<STREQUAL:${user},0>:--allow-run-as-root> -n ${ranks} $<TARGET_FILE:test_mpi>)
endforeach()

# The tutorials fail if their errors are off.
foreach(tutorial potential_flow paper_experiments fem_bem)
  add_test(NAME ${tutorial} COMMAND ${tutorial})
endforeach()

# Consumers outside the checkout. They build without sanitizers, and so cannot link to such a build.
if(NOT NEARBEM_SANITIZERS)
  add_test(NAME package_installed COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/installed ${PROJECT_BINARY_DIR})
  add_test(NAME package_fetched COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/fetched -Ddeal.II_DIR=${deal.II_DIR})
  set_tests_properties(package_installed package_fetched PROPERTIES LABELS package COST 1000)
endif()

# These are run elsewhere. They are compiled here so that the warnings and the linters reach them.
file(GLOB elsewhere fuzz/*.cc deal_ii/*.cc)
add_library(nearbem_checked_only OBJECT EXCLUDE_FROM_ALL ${elsewhere})
nearbem_configure(nearbem_checked_only)
target_include_directories(nearbem_checked_only PRIVATE ../plugin)
target_link_libraries(nearbem_checked_only PRIVATE nearbem::nearbem nearbem_examples_common)

if(NEARBEM_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()
