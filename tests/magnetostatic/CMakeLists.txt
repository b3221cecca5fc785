curlew_program_test(magnetostatic.quick shipped.py Quick)
curlew_program_test(magnetostatic.choice choice.py Choice)
curlew_program_test(magnetostatic.validation shipped.py Team)
set_tests_properties(magnetostatic.validation PROPERTIES LABELS long)
