# Finds the libraries that several layers use, and gives each a target.

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

# curlew_check_version(<name> <version found> <oldest usable> <newest major.minor that was tested>)
function(curlew_check_version name found oldest newest)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" series "${found}")
  if(found VERSION_LESS oldest)
    message(FATAL_ERROR "Curlew cannot use ${name} ${found}: it needs ${oldest} or later. Put a "
                        "newer one first in CMAKE_PREFIX_PATH, and configure a new folder.")
  elseif(series VERSION_GREATER newest)
    message(WARNING "Curlew has been tested with ${name} up to ${newest}, and this is ${found}. "
                    "Run scripts/test before you trust it.")
  endif()
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(LAPACK REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Boost REQUIRED CONFIG)

find_package(fmt REQUIRED)
curlew_check_version(fmt ${fmt_VERSION} 9.1 10.1)

find_package(Basix REQUIRED)
curlew_check_version(Basix ${Basix_VERSION} 0.5 0.9)

# Curlew calls only the serial part, but deal.II loads the parallel library, and one is enough.
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
curlew_check_version(HDF5 ${HDF5_VERSION} 1.10.7 1.14)

include(${CMAKE_CURRENT_LIST_DIR}/Import.cmake)
curlew_import(CurlewSuiteSparse cholmod.h suitesparse cholmod umfpack)
curlew_import(CurlewKlu klu.h suitesparse klu)
curlew_import(CurlewMetis metis.h metis metis)
curlew_import(CurlewMumps zmumps_c.h mumps dmumps zmumps)
curlew_import(CurlewNetcdf netcdf_mem.h netcdf netcdf)

include(${CMAKE_CURRENT_LIST_DIR}/DealII.cmake)
