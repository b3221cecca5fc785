curlew_program_test(heat.quick heated_cases.py Quick)
curlew_program_test(heat.restart resumed_heat.py Restart)
curlew_program_test(heat.validation heated_cases.py Shipped)
set_tests_properties(heat.validation PROPERTIES LABELS long)
