curlew_unit_tests(problems 1 3)
