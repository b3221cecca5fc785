curlew_unit_tests(bddc 1 3)
target_include_directories(test_bddc PRIVATE ${PROJECT_SOURCE_DIR}/source/bddc)
