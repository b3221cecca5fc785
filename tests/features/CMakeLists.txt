curlew_program_test(features.combinations combinations.py Quick)
curlew_program_test(features.combinations.long combinations.py Thorough)
set_tests_properties(features.combinations.long PROPERTIES LABELS long)
