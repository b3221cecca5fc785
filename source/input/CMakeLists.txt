find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
curlew_import(CurlewMuparser muParser.h muparser muparser)

curlew_layer(input)
target_link_libraries(curlew_input PUBLIC curlew_parallel
                      PRIVATE CurlewMuparser Boost::program_options ICU::uc
                              fmt::fmt nlohmann_json::nlohmann_json)
set_source_files_properties(version.cc PROPERTIES COMPILE_DEFINITIONS
                            CURLEW_VERSION="${PROJECT_VERSION}")
target_compile_options(curlew_input PRIVATE $<$<CONFIG:Release>:-O1>) # only tables have hot loops
set_source_files_properties(monotone_spline.cc table_function.cc PROPERTIES
                            COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
