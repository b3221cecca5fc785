# Not part of the default build: `cmake --build build --target compare_solvers compare_newton`.
add_library(comparison STATIC EXCLUDE_FROM_ALL distributed_rows.cc lagrange.cc machine.cc
                                               nodal_space.cc program.cc)
target_link_libraries(comparison PUBLIC curlew_physics LAPACK::LAPACK)
curlew_warnings(comparison)

function(curlew_comparison name)
  add_executable(${name} EXCLUDE_FROM_ALL ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE comparison)
  curlew_warnings(${name})
endfunction()

curlew_comparison(compare_solvers main.cc curlew.cc iccg.cc)

find_path(HYPRE_INCLUDE_DIR HYPRE.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
if(HYPRE_INCLUDE_DIR AND HYPRE_LIBRARY)
  target_include_directories(comparison SYSTEM PUBLIC ${HYPRE_INCLUDE_DIR})
  target_link_libraries(comparison PUBLIC ${HYPRE_LIBRARY})
  target_sources(compare_solvers PRIVATE ams.cc complex_ams.cc)
  target_compile_definitions(compare_solvers PRIVATE CURLEW_WITH_HYPRE)
  curlew_comparison(compare_newton newton.cc)
endif()

# The PETSc that deal.II was built with; a second one in the same program would clash with it.
if(DEAL_II_WITH_PETSC AND NOT DEAL_II_PETSC_WITH_COMPLEX)
  target_sources(compare_solvers PRIVATE pcbddc.cc)
  target_compile_definitions(compare_solvers PRIVATE CURLEW_WITH_PETSC)
  target_link_libraries(compare_solvers PRIVATE CurlewDealII)
endif()
