curlew_program_test(accuracy.quick honesty.py Quick)
curlew_program_test(accuracy.table honesty.py Table)
set_tests_properties(accuracy.table PROPERTIES LABELS long)
