cmake_minimum_required(VERSION 3.21)
project(potential_flow LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

if(NOT TARGET nearbem::nearbem)
  find_package(nearbem REQUIRED)
endif()

add_executable(potential_flow potential_flow.cc)
target_link_libraries(potential_flow nearbem::nearbem)
