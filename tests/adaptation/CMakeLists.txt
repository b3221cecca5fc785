curlew_program_test(adaptation.cycles cycles.py Cycles)
curlew_program_test(adaptation.formula formula.py Formula)
