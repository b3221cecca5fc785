curlew_unit_tests(mesh 1 3 LONG_IN_PARALLEL Bisection.KeepsTheShapesBounded*)
target_include_directories(test_mesh PRIVATE ${PROJECT_SOURCE_DIR}/source/mesh)
