curlew_program_test(heat.quick shipped.py Quick)
curlew_program_test(heat.restart restart.py Restart)
curlew_program_test(heat.validation shipped.py Shipped)
set_tests_properties(heat.validation PROPERTIES LABELS long)
