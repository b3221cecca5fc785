curlew_layer(linalg)
target_link_libraries(curlew_linalg PUBLIC curlew_parallel PRIVATE CurlewSuiteSparse LAPACK::LAPACK)
