curlew_unit_tests(results 1 3)
find_package(nlohmann_json 3.9 REQUIRED)
target_link_libraries(test_results PRIVATE nlohmann_json::nlohmann_json)
