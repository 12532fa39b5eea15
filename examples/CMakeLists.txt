# What the programs share. It includes no deal.II header.
file(GLOB common_sources CONFIGURE_DEPENDS common/*.cc)
add_library(nearbem_examples_common STATIC ${common_sources})
nearbem_configure(nearbem_examples_common)
target_include_directories(nearbem_examples_common PUBLIC .)

file(GLOB scatter_sources CONFIGURE_DEPENDS scatter/*.cc)
nearbem_add_program(nearbem-scatter ${scatter_sources})
nearbem_add_program(nearbem-integrate integrate/main.cc)
foreach(program nearbem-scatter nearbem-integrate)
  target_link_libraries(${program} PRIVATE nearbem_examples_common)
  install(TARGETS ${program} OPTIONAL)
endforeach()
