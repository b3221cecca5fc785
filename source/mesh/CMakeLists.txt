curlew_layer(mesh)
target_link_libraries(curlew_mesh PUBLIC curlew_input curlew_parallel
                                  PRIVATE curlew_linalg CurlewMetis CurlewNetcdf ZLIB::ZLIB fmt::fmt
                                          ${CMAKE_DL_LIBS})
add_dependencies(curlew_mesh curlew_deal_ii_module)
# A header of another folder of this layer is included as "mesh/FOLDER/FILE.h".
target_include_directories(curlew_mesh PRIVATE ${PROJECT_SOURCE_DIR}/source)
