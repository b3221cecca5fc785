curlew_layer(mesh)
target_link_libraries(curlew_mesh PUBLIC curlew_input curlew_parallel
                                  PRIVATE CurlewDealII CurlewMetis fmt::fmt)
