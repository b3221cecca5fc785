curlew_layer(parallel)
target_link_libraries(curlew_parallel PUBLIC MPI::MPI_CXX)
