curlew_program_test(adaptation.cycles cycles.py Cycles)
curlew_program_test(adaptation.formula formula.py Formula)
curlew_program_test(adaptation.second_order cycles.py SecondOrder)
curlew_program_test(adaptation.heating formula.py Heating)
curlew_program_test(adaptation.solver_settings formula.py SolverSettings)
set_tests_properties(adaptation.cycles adaptation.second_order adaptation.heating
                     adaptation.solver_settings PROPERTIES LABELS long)
