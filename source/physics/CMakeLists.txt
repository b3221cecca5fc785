curlew_layer(physics)
target_link_libraries(curlew_physics PUBLIC curlew_driver curlew_materials PRIVATE CurlewKlu)

# A kind of problem keeps its headers in its folder. Tests find them as "physics/KIND/FILE.h".
target_include_directories(curlew_physics PUBLIC ${PROJECT_SOURCE_DIR}/source)
