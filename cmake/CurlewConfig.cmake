# find_package(Curlew) defines Curlew::bddc, the preconditioner as a static library.

include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)
find_dependency(LAPACK)

include(${CMAKE_CURRENT_LIST_DIR}/Import.cmake)
curlew_import(CurlewSuiteSparse cholmod.h suitesparse cholmod umfpack)

include(${CMAKE_CURRENT_LIST_DIR}/CurlewTargets.cmake)
