cmake_minimum_required(VERSION 3.20)

# The Python package is also installed by itself, so it holds the version for both.
set(version_file ${CMAKE_CURRENT_LIST_DIR}/python/curlew/__init__.py)
file(STRINGS ${version_file} version_line REGEX "^__version__ = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" curlew_version "${version_line}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_file})

project(Curlew VERSION ${curlew_version} LANGUAGES C CXX
        DESCRIPTION "Edge elements and BDDC for curl(alpha curl u) + beta u = f")

option(CURLEW_WARNINGS_AS_ERRORS "Stop the build at a compiler warning" OFF)
option(CURLEW_ASSERTIONS "Check the preconditions of functions in a Release build too" OFF)
option(CURLEW_BUILD_TESTS "Build the tests" ON)
option(CURLEW_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(CURLEW_FUZZ "Build the parsers' libFuzzer targets, with sanitizers; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Most of a file's compile time goes into headers and templates that its neighbours use too.
option(CMAKE_UNITY_BUILD "Compile several source files as one unit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 8 CACHE STRING "The number of source files in a unit")
if(CURLEW_ASSERTIONS)
  add_compile_options(-UNDEBUG)
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Sanitizers.cmake)
include(cmake/Layers.cmake)

# A run loads deal.II only if it needs it; see include/curlew/mesh/deal_ii.h. Amesos2 takes its flags
# and its other libraries from deal.II's list, of which the linker must drop the rest.
add_library(curlew_deal_ii_module MODULE source/deal_ii_module.cc)
target_include_directories(curlew_deal_ii_module PRIVATE include)
target_link_libraries(curlew_deal_ii_module PRIVATE CurlewDealII MPI::MPI_CXX)
curlew_warnings(curlew_deal_ii_module)
list(APPEND CMAKE_BUILD_RPATH $ORIGIN ${PROJECT_BINARY_DIR})
add_link_options(LINKER:--as-needed)

# Each layer may use those before it.
foreach(layer parallel linalg bddc deal_ii input mesh fem materials results solvers driver physics)
  add_subdirectory(source/${layer})
endforeach()

add_executable(curlew source/main.cc)
target_link_libraries(curlew PRIVATE curlew_physics)
curlew_warnings(curlew)
add_dependencies(curlew curlew_deal_ii) # so that all that is installed has been built

# The example, without an installation. The tests build it from one.
add_executable(deal_ii EXCLUDE_FROM_ALL examples/deal_ii/deal_ii.cc)
target_link_libraries(deal_ii PRIVATE curlew_deal_ii CurlewDealII)
curlew_warnings(deal_ii)

add_subdirectory(benchmarks)
include(cmake/Install.cmake)

if(CURLEW_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
