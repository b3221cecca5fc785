find_package(nlohmann_json 3.9 REQUIRED)
curlew_import(CurlewDeflate libdeflate.h libdeflate deflate)

curlew_layer(results)
target_link_libraries(curlew_results
                      PUBLIC curlew_fem curlew_parallel fmt::fmt nlohmann_json::nlohmann_json
                      PRIVATE Boost::headers CurlewDeflate HDF5::HDF5 ZLIB::ZLIB)
