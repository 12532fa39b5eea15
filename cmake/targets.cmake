# The settings that all of the project's own targets share.
function(nearbem_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-psabi
    -fPIC -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>
    $<$<BOOL:${NEARBEM_WERROR}>:-Werror> $<$<CONFIG:Release>:-O2>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  if(NEARBEM_SANITIZERS)
    target_compile_options(${target} PRIVATE
      -fsanitize=${NEARBEM_SANITIZERS} -fno-sanitize-recover=all -g1 -O1)
    target_link_options(${target} PUBLIC -fsanitize=${NEARBEM_SANITIZERS})
  endif()
endfunction()

function(nearbem_add_program target)
  add_executable(${target} ${ARGN})
  nearbem_configure(${target})
  target_link_libraries(${target} PRIVATE nearbem::nearbem)
  nearbem_precompile(${target})
endfunction()

# deal.II's headers take most of the time of a compilation, so all targets share one precompiled
# set. That needs the same flags everywhere, which is why the programs too are compiled with -fPIC.
function(nearbem_precompile target)
  if(NOT TARGET nearbem_headers)
    file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/headers.cc CONTENT "")
    add_library(nearbem_headers OBJECT ${PROJECT_BINARY_DIR}/headers.cc)
    nearbem_configure(nearbem_headers)
    target_link_libraries(nearbem_headers PRIVATE nearbem::deal_ii)
    target_precompile_headers(nearbem_headers PRIVATE
      <deal.II/dofs/dof_accessor.h> <deal.II/fe/fe_q.h> <deal.II/fe/fe_values.h>
      <deal.II/fe/mapping_fe.h> <deal.II/fe/mapping_q.h> <deal.II/grid/grid_generator.h>
      <deal.II/grid/grid_tools.h> <deal.II/hp/fe_values.h> <deal.II/lac/affine_constraints.h>
      <deal.II/lac/full_matrix.h> <deal.II/lac/vector.h>)
  endif()
  target_precompile_headers(${target} REUSE_FROM nearbem_headers)
endfunction()
