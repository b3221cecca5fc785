# Installs into the build folder, and uses the result as an outsider would.

set(prefix "${CMAKE_CURRENT_BINARY_DIR}/installed tree")
set(data ${prefix}/${CMAKE_INSTALL_DATADIR}/curlew)

curlew_test(installation.install 1
            ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${prefix})

curlew_test(installation.program 1
            ${prefix}/${CMAKE_INSTALL_BINDIR}/curlew ${data}/prm/checkerboard.prm
            --set Mesh/Cells=6,6,6 --set Partition/Subdomains=3,3,3)

curlew_test(installation.plot 1 ${CURLEW_PYTHON} ${prefix}/${CMAKE_INSTALL_BINDIR}/curlew-plot
            output/checkerboard)

curlew_test(installation.python 1
            ${CMAKE_COMMAND} -E env PYTHONPATH=${prefix}/lib/python3/dist-packages
            ${CURLEW_PYTHON} -B -c "import curlew\ncurlew.run({'Mesh/Cells': (2, 2, 2)}).summary")

curlew_test(installation.meshes 1
            ${prefix}/${CMAKE_INSTALL_BINDIR}/curlew --check ${data}/prm/bulk.prm)

set(outside_build --build-generator ${CMAKE_GENERATOR} --build-noclean --build-options
                  -DCMAKE_PREFIX_PATH=${prefix} -DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE}
                  -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
                  -DCMAKE_EXE_LINKER_FLAGS=${CURLEW_SANITIZER_FLAG})

curlew_test(installation.library 1
            ${CMAKE_CTEST_COMMAND} --build-and-test ${CMAKE_CURRENT_SOURCE_DIR}/library library
            ${outside_build} --test-command rod)

curlew_test(installation.build_example 1
            ${CMAKE_CTEST_COMMAND} --build-and-test ${data}/examples/deal_ii example
            ${outside_build} -Ddeal.II_DIR=${deal.II_DIR})

curlew_test(installation.run_example 3
            ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 example/deal_ii)

set_tests_properties(installation.install PROPERTIES FIXTURES_SETUP installed)
set_tests_properties(installation.program installation.python installation.meshes
                     installation.library installation.build_example
                     PROPERTIES FIXTURES_REQUIRED installed)
set_tests_properties(installation.program PROPERTIES FIXTURES_SETUP solved)
set_tests_properties(installation.plot PROPERTIES FIXTURES_REQUIRED solved)
set_tests_properties(installation.build_example PROPERTIES FIXTURES_SETUP example)
set_tests_properties(installation.run_example PROPERTIES FIXTURES_REQUIRED example)
