curlew_layer(solvers)
target_link_libraries(curlew_solvers PUBLIC curlew_results curlew_fem curlew_bddc
                                     PRIVATE CurlewAmesos2 CurlewMumps Boost::headers)
