curlew_layer(materials)
target_link_libraries(curlew_materials PUBLIC curlew_fem PRIVATE fmt::fmt)
