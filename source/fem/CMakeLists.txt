curlew_layer(fem)
target_link_libraries(curlew_fem PUBLIC curlew_mesh curlew_input curlew_bddc
                                 PRIVATE Basix::basix LAPACK::LAPACK fmt::fmt)
# A header of another folder of this layer is included as "fem/FOLDER/FILE.h".
target_include_directories(curlew_fem PRIVATE ${PROJECT_SOURCE_DIR}/source)
