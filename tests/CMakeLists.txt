find_package(GTest REQUIRED)

add_library(curlew_test_main STATIC main.cc)
target_link_libraries(curlew_test_main PUBLIC GTest::gtest GTest::gmock curlew_parallel)
curlew_warnings(curlew_test_main)

# Lets Open MPI start more ranks than there are cores, and start in a container as root.
set(CURLEW_TEST_ENVIRONMENT
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_mpi_yield_when_idle=1 OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_pml=ob1 # skips the search for a fast network, a quarter of a second at every start
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
    ASAN_OPTIONS=detect_leaks=0) # Open MPI leaks from plug-ins that it has unloaded by then

# Debian's own comes first, as only that one sees the python3-* packages.
find_program(CURLEW_PYTHON python3 HINTS /usr/bin REQUIRED)

# What Python's unittest prints if nothing failed but a test was skipped, as for lack of Gmsh.
set(CURLEW_SKIPPED "OK \\(skipped=")

# curlew_test(<name> <ranks> <command>...)
function(curlew_test name ranks)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${CURLEW_TEST_ENVIRONMENT}"
                       PROCESSORS ${ranks} TIMEOUT 600 SKIP_REGULAR_EXPRESSION "${CURLEW_SKIPPED}")
endfunction()

# curlew_unit_tests(<layer> <ranks>... [LONG_IN_PARALLEL <filter>]): the tests in the current folder,
# once for each rank count. On several ranks, those that match the filter are labelled long.
function(curlew_unit_tests layer)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" LONG_IN_PARALLEL "")
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(test_${layer} ${sources})
  target_link_libraries(test_${layer} PRIVATE curlew_${layer} curlew_test_main)
  target_compile_definitions(test_${layer} PRIVATE CURLEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(test_${layer} PRIVATE -O1) # compiles in half the time of -O3
  curlew_warnings(test_${layer})
  foreach(ranks ${arg_UNPARSED_ARGUMENTS})
    set(name ${layer}.np${ranks})
    set(run ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${layer}>)
    if(ranks GREATER 1 AND DEFINED arg_LONG_IN_PARALLEL)
      curlew_test(${name}.long ${ranks} ${run} --gtest_filter=${arg_LONG_IN_PARALLEL})
      set_tests_properties(${name}.long PROPERTIES LABELS long)
      list(APPEND run --gtest_filter=-${arg_LONG_IN_PARALLEL})
    endif()
    curlew_test(${name} ${ranks} ${run})
  endforeach()
endfunction()

# curlew_program_test(<name> <script> <class>): a class of Python tests that run the whole program.
function(curlew_program_test name script class)
  add_test(NAME ${name} COMMAND ${CURLEW_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${class})
  set(environment ${CURLEW_TEST_ENVIRONMENT} CURLEW=$<TARGET_FILE:curlew>
                  "CURLEW_MPIEXEC=${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG}"
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900
                       SKIP_REGULAR_EXPRESSION "${CURLEW_SKIPPED}")
endfunction()

file(GLOB folders CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(folder ${folders})
  cmake_path(GET folder PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
