# The targets CurlewDealII and CurlewAmesos2. deal.II's own set-up macro would also impose its
# language standard, optimisation, warnings and linker.

find_package(deal.II REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
curlew_check_version(deal.II ${DEAL_II_VERSION} 9.4 9.6)
foreach(feature MPI P4EST TRILINOS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "Curlew cannot use the deal.II ${DEAL_II_VERSION} in ${DEAL_II_PATH}: it "
                        "was built without DEAL_II_WITH_${feature}. Set DEAL_II_DIR to another.")
  endif()
endforeach()

if(NOT DEAL_II_BUILD_TYPE MATCHES "Release"
   OR (CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"))
  set(flavour DEBUG)
else()
  set(flavour RELEASE)
endif()
if(NOT TARGET ${DEAL_II_TARGET_${flavour}})
  include(${DEAL_II_TARGET_CONFIG})
endif()

# The flags on which the layout of deal.II's classes depends: the instruction set, definitions,
# threads and the standard library. Its headers refuse to compile for narrower vectors.
separate_arguments(abi_flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
list(FILTER abi_flags INCLUDE REGEX "^-([mxD].|[fq]openmp|pthread|stdlib=)")
list(FILTER abi_flags EXCLUDE REGEX "^-(mllvm|D_FORTIFY_SOURCE)")

# deal.II 9.4 keeps folders and definitions in variables, and later versions in the target.
add_library(CurlewDealII INTERFACE IMPORTED)
target_include_directories(CurlewDealII INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(CurlewDealII INTERFACE ${DEAL_II_USER_DEFINITIONS}
                                                  ${DEAL_II_USER_DEFINITIONS_${flavour}})
target_compile_options(CurlewDealII INTERFACE ${abi_flags})
list(FILTER abi_flags EXCLUDE REGEX "^-D")
target_link_options(CurlewDealII INTERFACE ${abi_flags})
target_link_libraries(CurlewDealII INTERFACE ${DEAL_II_TARGET_${flavour}})

# Amesos2 comes from the Trilinos that deal.II was built with. Debian prefixes its libraries' names.
set(trilinos_folders ${DEAL_II_INCLUDE_DIRS})
if(TARGET dealii::interface_trilinos)
  get_target_property(trilinos_folders dealii::interface_trilinos INTERFACE_INCLUDE_DIRECTORIES)
endif()
find_path(AMESOS2_INCLUDE_DIR Amesos2.hpp HINTS ${trilinos_folders} PATH_SUFFIXES trilinos)
find_library(AMESOS2_LIBRARY NAMES trilinos_amesos2 amesos2
             HINTS ${AMESOS2_INCLUDE_DIR}/../lib ${AMESOS2_INCLUDE_DIR}/../lib64)
if(NOT AMESOS2_INCLUDE_DIR OR NOT AMESOS2_LIBRARY)
  message(FATAL_ERROR "Curlew cannot use deal.II's Trilinos ${DEAL_II_TRILINOS_VERSION}: it needs "
                      "the package Amesos2. Build Trilinos with it, and deal.II with that Trilinos.")
endif()
add_library(CurlewAmesos2 INTERFACE IMPORTED)
target_link_libraries(CurlewAmesos2 INTERFACE ${AMESOS2_LIBRARY} CurlewDealII)
