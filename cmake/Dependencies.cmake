# Finds the libraries and gives each a target.

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)
find_package(fmt REQUIRED)

include(${CMAKE_CURRENT_LIST_DIR}/Import.cmake)
curlew_import(CurlewSuiteSparse cholmod.h suitesparse cholmod camd)
curlew_import(CurlewMetis metis.h metis metis)

# deal.II's own set-up macro would also impose its language standard and flags.
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(flavour DEBUG)
else()
  set(flavour RELEASE)
endif()
include(${DEAL_II_TARGET_CONFIG})
add_library(CurlewDealII INTERFACE IMPORTED)
target_include_directories(CurlewDealII INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(CurlewDealII INTERFACE ${DEAL_II_USER_DEFINITIONS}
                                                  ${DEAL_II_USER_DEFINITIONS_${flavour}})
target_link_libraries(CurlewDealII INTERFACE ${DEAL_II_TARGET_${flavour}})
