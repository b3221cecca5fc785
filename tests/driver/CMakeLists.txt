curlew_unit_tests(driver 1 3)
curlew_program_test(driver.users_files folder.py UsersFiles)
curlew_program_test(driver.stopped_runs folder.py StoppedRuns)
set_tests_properties(driver.stopped_runs PROPERTIES LABELS long)
if(NOT CURLEW_SANITIZE) # its shadow memory exceeds any limit
  curlew_program_test(driver.memory memory.py Memory)
endif()
