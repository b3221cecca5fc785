curlew_layer(linalg)
target_link_libraries(curlew_linalg PUBLIC curlew_parallel
                      PRIVATE CurlewSuiteSparse LAPACK::LAPACK ${CMAKE_DL_LIBS})
target_compile_options(curlew_linalg PRIVATE -ffp-contract=fast -fno-math-errno -fopenmp-simd)
target_include_directories(curlew_linalg PRIVATE .)

# GCC takes a source file within a unity unit for a header, and then objects to its local types.
target_compile_options(curlew_linalg PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
