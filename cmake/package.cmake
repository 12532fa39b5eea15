# cmake --install. A Debug and a Release build may be installed to one prefix.
include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/nearbem)

install(TARGETS nearbem EXPORT nearbem)
install(FILES ${NEARBEM_HEADERS} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/nearbem)
install(EXPORT nearbem NAMESPACE nearbem:: FILE nearbemTargets.cmake DESTINATION ${package_directory})

configure_file(cmake/nearbemConfig.cmake.in nearbemConfig.cmake @ONLY)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/nearbemConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion)
install(FILES cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/nearbemConfig.cmake
  ${PROJECT_BINARY_DIR}/nearbemConfigVersion.cmake DESTINATION ${package_directory})

# Before project(), find_package() searches lib and share, but not folders such as lib64.
if(NOT CMAKE_INSTALL_LIBDIR STREQUAL "lib")
  file(RELATIVE_PATH way ${CMAKE_INSTALL_PREFIX}/share/cmake/nearbem ${CMAKE_INSTALL_FULL_LIBDIR}/cmake/nearbem)
  file(CONFIGURE OUTPUT share/nearbemConfig.cmake @ONLY
    CONTENT [[include("${CMAKE_CURRENT_LIST_DIR}/@way@/nearbemConfig.cmake")]])
  install(FILES ${PROJECT_BINARY_DIR}/share/nearbemConfig.cmake
    ${PROJECT_BINARY_DIR}/nearbemConfigVersion.cmake DESTINATION share/cmake/nearbem)
endif()

find_package(Doxygen QUIET)
if(DOXYGEN_FOUND AND PROJECT_IS_TOP_LEVEL)
  set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_FULL_PATH_NAMES NO)
  set(DOXYGEN_EXTRACT_ALL YES)
  set(DOXYGEN_EXCLUDE_SYMBOLS internal)
  set(DOXYGEN_QUIET YES)
  set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
  doxygen_add_docs(reference ${NEARBEM_HEADERS} COMMENT "Writing reference/html/index.html")
endif()
