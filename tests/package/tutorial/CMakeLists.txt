# potential_flow in the layout of deal.II's tutorials, which find their packages before project().
cmake_minimum_required(VERSION 3.13.4)
set(TARGET potential_flow)
set(TARGET_SRC potential_flow.cc)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
find_package(nearbem REQUIRED)

deal_ii_initialize_cached_variables()
project(${TARGET})
deal_ii_invoke_autopilot()
target_link_libraries(${TARGET} nearbem::nearbem)
