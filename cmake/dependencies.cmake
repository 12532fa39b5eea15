# Finds what nearbem links to. The installed package includes this file too, perhaps before project().

# Until project() has run, CMake would import shared libraries as static ones.
get_property(nearbem_shared GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
if(NOT CMAKE_SYSTEM_NAME)
  set_property(GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS TRUE)
endif()
find_package(hwy 1.0 REQUIRED HINTS ${NEARBEM_HWY_HINT})

get_directory_property(nearbem_earlier IMPORTED_TARGETS)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR} ${NEARBEM_DEAL_II_HINT})
if(NOT TARGET "${DEAL_II_TARGET_RELEASE}" AND NOT TARGET "${DEAL_II_TARGET_DEBUG}")
  include(${DEAL_II_TARGET_CONFIG})
endif()
set_property(GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS ${nearbem_shared})

# Two flavours of deal.II in one program would each run their static constructors, and share their
# symbols. CMake refuses a target whose libraries disagree on a compatible property. `earlier` are the
# imported targets that are not deal.II's.
function(nearbem_forbid_two_flavours earlier)
  # Otherwise other directories would import copies without the property.
  get_directory_property(imported IMPORTED_TARGETS)
  list(REMOVE_ITEM imported "" ${earlier})
  set_property(TARGET ${imported} PROPERTY IMPORTED_GLOBAL TRUE)

  set(name ONE_FLAVOUR_OF_DEAL_II_DEBUG_OR_RELEASE)
  foreach(flavour ${DEAL_II_BUILD_TYPES})
    set_property(TARGET ${DEAL_II_TARGET_${flavour}} PROPERTY INTERFACE_${name} ${flavour})
    set_property(TARGET ${DEAL_II_TARGET_${flavour}} APPEND PROPERTY COMPATIBLE_INTERFACE_STRING ${name})
  endforeach()
endfunction()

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
  list(FILTER flags INCLUDE REGEX "^-(m|D_GLIBCXX|pthread|stdlib=)")

  add_library(${name} INTERFACE IMPORTED GLOBAL)
  target_compile_features(${name} INTERFACE cxx_std_17)
  if(DEAL_II_CXX_FLAGS MATCHES "-std=[a-z]+\\+\\+2")
    target_compile_features(${name} INTERFACE cxx_std_20)
  endif()
  target_compile_options(${name} INTERFACE ${flags})
  target_link_options(${name} INTERFACE "SHELL:${DEAL_II_LINKER_FLAGS}")
  target_link_libraries(${name} INTERFACE
    "$<IF:${is_debug},${DEAL_II_TARGET_DEBUG},${DEAL_II_TARGET_RELEASE}>")
  # Later versions have these in their targets.
  if(DEAL_II_VERSION VERSION_LESS 9.5)
    target_include_directories(${name} SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
    target_compile_definitions(${name} INTERFACE ${DEAL_II_USER_DEFINITIONS}
      "$<${is_debug}:${DEAL_II_USER_DEFINITIONS_DEBUG}>"
      "$<$<NOT:${is_debug}>:${DEAL_II_USER_DEFINITIONS_RELEASE}>")
  endif()
endfunction()

nearbem_forbid_two_flavours("${nearbem_earlier}")
nearbem_import_deal_ii(nearbem::deal_ii "$<CONFIG:Debug>")
unset(nearbem_shared)
unset(nearbem_earlier)
