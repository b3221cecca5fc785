# Not part of the default build: `cmake --build build --target against_libraries`.
add_executable(against_libraries EXCLUDE_FROM_ALL main.cc dense.cc sparse.cc deal_ii.cc)
set_target_properties(against_libraries PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
curlew_import(CurlewCamd camd.h suitesparse camd)
target_link_libraries(against_libraries PRIVATE curlew_driver CurlewDealII CurlewCamd LAPACK::LAPACK)
target_include_directories(against_libraries PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_compile_definitions(against_libraries PRIVATE CURLEW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
curlew_warnings(against_libraries)
