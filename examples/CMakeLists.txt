# What the programs share. It includes no deal.II header.
file(GLOB common_sources CONFIGURE_DEPENDS common/*.cc)
add_library(nearbem_examples_common STATIC ${common_sources})
nearbem_configure(nearbem_examples_common)
nearbem_compile_together(nearbem_examples_common common common/*.cc)
target_include_directories(nearbem_examples_common PUBLIC .)

file(GLOB scatter_sources CONFIGURE_DEPENDS scatter/*.cc)
nearbem_add_program(nearbem-scatter ${scatter_sources})
nearbem_compile_together(nearbem-scatter scatter scatter/*.cc)
nearbem_add_program(nearbem-integrate integrate/main.cc)
foreach(program nearbem-scatter nearbem-integrate)
  target_link_libraries(${program} PRIVATE nearbem_examples_common)
  install(TARGETS ${program} OPTIONAL)
endforeach()

# The tutorials. potential_flow is a project of its own, which users can copy.
add_subdirectory(potential_flow)
nearbem_configure(potential_flow)
nearbem_add_program(paper_experiments paper/paper_experiments.cc)
nearbem_add_program(fem_bem fem_bem/fem_bem.cc)
target_link_libraries(fem_bem PRIVATE nearbem_examples_common)
