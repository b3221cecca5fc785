curlew_program_test(circuits.ngspice ngspice.py Quick)
curlew_program_test(circuits.random ngspice.py Many)
curlew_program_test(circuits.runs runs.py Runs)
curlew_program_test(circuits.windings windings.py Windings)
curlew_program_test(circuits.shipped wired_cases.py Shipped)
set_tests_properties(circuits.random circuits.runs circuits.windings circuits.shipped
                     PROPERTIES LABELS long)
