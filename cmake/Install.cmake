# The program with its cases and manual, the Python package, the BDDC library,
# and a Debian package of them all.

include(CMakePackageConfigHelpers)

set_target_properties(curlew curlew_deal_ii_module PROPERTIES
                      INSTALL_RPATH_USE_LINK_PATH ON) # deal.II may be anywhere
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET curlew APPEND PROPERTY INSTALL_RPATH $ORIGIN/${to_libraries}/curlew)
install(TARGETS curlew)
install(TARGETS curlew_deal_ii_module DESTINATION ${CMAKE_INSTALL_LIBDIR}/curlew)
install(PROGRAMS scripts/plot TYPE BIN RENAME curlew-plot)
install(DIRECTORY python/curlew DESTINATION lib/python3/dist-packages # where Debian's Python looks
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY prm meshes data examples DESTINATION ${CMAKE_INSTALL_DATADIR}/curlew)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/curlew)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/curlew)

foreach(layer parallel linalg bddc deal_ii)
  set_target_properties(curlew_${layer} PROPERTIES EXPORT_NAME ${layer})
  install(TARGETS curlew_${layer} EXPORT CurlewTargets
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
endforeach()

# Installed headers must stay compatible, so they are only those that a user of the solver needs.
foreach(header bddc/options bddc/solver bddc/subdomain linalg/convergence linalg/process
               linalg/sparse_factor linalg/sparse_matrix linalg/split parallel/collectives
               parallel/errors deal_ii/forest deal_ii/leaf_reader deal_ii/preconditioner)
  cmake_path(GET header PARENT_PATH layer)
  install(FILES include/curlew/${header}.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/curlew/${layer})
endforeach()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Curlew)
# A program that asks for an earlier release, even of another major version, compiles with this one.
write_basic_package_version_file(CurlewConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT CurlewTargets NAMESPACE Curlew:: DESTINATION ${package_folder})
install(FILES cmake/CurlewConfig.cmake cmake/Import.cmake
              ${PROJECT_BINARY_DIR}/CurlewConfigVersion.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Curlew project")
set(CPACK_PACKAGE_DESCRIPTION
    "Solves eddy-current and superconductor problems in parallel, on boxes and Gmsh\n\
meshes. The BDDC preconditioner is also included as a C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON) # adds every shared library that the program needs
set(CPACK_DEBIAN_PACKAGE_DEPENDS "mpi-default-bin, libopenblas0")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3-matplotlib, python3-pandas") # for the Python package
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "gmsh, paraview, libdeal.ii-dev, liblapack-dev, libsuitesparse-dev, mpi-default-dev")
include(CPack)
