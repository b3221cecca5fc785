curlew_unit_tests(input 1 3)
