curlew_unit_tests(mesh 1 3 LONG_IN_PARALLEL Bisection.KeepsTheShapesBounded*)
target_include_directories(test_mesh PRIVATE ${PROJECT_SOURCE_DIR}/source/mesh)
# Its namespace curlew::testing would hide GoogleTest's from the other files of a unit.
set_source_files_properties(memory.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
