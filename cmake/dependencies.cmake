# Finds what nearbem links to. The installed package includes this file too.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR} ${NEARBEM_DEAL_II_HINT})
find_package(hwy 1.0 REQUIRED)

foreach(feature MPI TRILINOS COMPLEX_VALUES)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "nearbem needs a deal.II with DEAL_II_WITH_${feature}, "
      "and the one in ${DEAL_II_PATH} has none.")
  endif()
endforeach()

if(NOT TARGET ${DEAL_II_TARGET_RELEASE} AND NOT TARGET ${DEAL_II_TARGET_DEBUG})
  include(${DEAL_II_TARGET_CONFIG})
endif()

# An imported target with what deal_ii_setup_target() would add. `is_debug` is a generator
# expression. A deal.II that has only one flavour serves both.
function(nearbem_import_deal_ii name is_debug)
  if(TARGET ${name})
    return()
  endif()
  if(NOT "DEBUG" IN_LIST DEAL_II_BUILD_TYPES)
    set(is_debug 0)
  elseif(NOT "RELEASE" IN_LIST DEAL_II_BUILD_TYPES)
    set(is_debug 1)
  endif()
  # The flags that change the layout of deal.II's classes. Warnings and optimisation stay the user's.
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS}")
  list(FILTER flags INCLUDE REGEX "^-(m|D_GLIBCXX|pthread)")

  add_library(${name} INTERFACE IMPORTED GLOBAL)
  target_compile_features(${name} INTERFACE cxx_std_17)
  target_compile_options(${name} INTERFACE ${flags})
  target_link_options(${name} INTERFACE "SHELL:${DEAL_II_LINKER_FLAGS}")
  target_include_directories(${name} SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(${name} INTERFACE ${DEAL_II_USER_DEFINITIONS}
    "$<${is_debug}:${DEAL_II_USER_DEFINITIONS_DEBUG}>"
    "$<$<NOT:${is_debug}>:${DEAL_II_USER_DEFINITIONS_RELEASE}>")
  target_link_libraries(${name} INTERFACE
    "$<IF:${is_debug},${DEAL_II_TARGET_DEBUG},${DEAL_II_TARGET_RELEASE}>")
endfunction()

nearbem_import_deal_ii(nearbem::deal_ii "$<CONFIG:Debug>")
