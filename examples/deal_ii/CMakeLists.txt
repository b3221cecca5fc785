cmake_minimum_required(VERSION 3.20)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(CurlewWithDealII LANGUAGES C CXX)
find_package(Curlew REQUIRED)

# deal.II asks for the linker that it was built with, which Debian does not install with it.
string(REGEX REPLACE "-fuse-ld=[^ ]+" "" DEAL_II_LINKER_FLAGS "${DEAL_II_LINKER_FLAGS}")

add_executable(deal_ii deal_ii.cc)
deal_ii_setup_target(deal_ii)
target_link_libraries(deal_ii Curlew::deal_ii)
