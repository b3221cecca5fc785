# These tests take a minute to compile, so they are built only when the long tests run. The quick
# ones run the installed example.
add_executable(test_deal_ii EXCLUDE_FROM_ALL preconditioner.cc)
target_link_libraries(test_deal_ii PRIVATE curlew_deal_ii curlew_test_main CurlewDealII)
target_compile_options(test_deal_ii PRIVATE -O1)
set_target_properties(test_deal_ii PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
curlew_warnings(test_deal_ii)

curlew_test(deal_ii.build 1 ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target test_deal_ii)
set_tests_properties(deal_ii.build PROPERTIES LABELS long FIXTURES_SETUP deal_ii RUN_SERIAL ON)
foreach(ranks 1 3)
  curlew_test(deal_ii.np${ranks} ${ranks} ${CMAKE_COMMAND} -E env DEAL_II_NUM_THREADS=1
              ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_deal_ii>)
  set_tests_properties(deal_ii.np${ranks} PROPERTIES LABELS long FIXTURES_REQUIRED deal_ii)
endforeach()

curlew_program_test(deal_ii.references example_counts.py References)
set_tests_properties(deal_ii.references PROPERTIES LABELS long)
