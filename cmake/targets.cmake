# The settings that all of the project's own targets share.
function(nearbem_configure target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-psabi
    $<$<BOOL:${NEARBEM_WERROR}>:-Werror> $<$<CONFIG:Release>:-O2>)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_EXTENSIONS OFF)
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
endfunction()

# deal.II's headers take most of the time of each compilation.
function(nearbem_precompile target)
  target_precompile_headers(${target} PRIVATE
    <deal.II/dofs/dof_accessor.h> <deal.II/fe/fe_values.h> <deal.II/fe/mapping_fe.h>
    <deal.II/fe/mapping_q.h> <deal.II/hp/fe_values.h> <deal.II/lac/affine_constraints.h>
    <deal.II/lac/full_matrix.h> <deal.II/lac/vector.h>)
endfunction()
