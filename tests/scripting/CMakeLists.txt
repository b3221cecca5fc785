curlew_program_test(scripting.definitions definitions.py Definitions)
curlew_program_test(scripting.package package.py Quick)
curlew_program_test(scripting.studies package.py Long)
set_tests_properties(scripting.studies PROPERTIES LABELS long)
