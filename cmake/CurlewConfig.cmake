# find_package(Curlew) defines Curlew::bddc, the preconditioner as a static library, and
# Curlew::deal_ii, which adapts it to the deal.II that the user's own target is set up with.

include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
find_dependency(LAPACK)

include(${CMAKE_CURRENT_LIST_DIR}/Import.cmake)
curlew_import(CurlewSuiteSparse cholmod.h suitesparse cholmod umfpack)

include(${CMAKE_CURRENT_LIST_DIR}/CurlewTargets.cmake)
