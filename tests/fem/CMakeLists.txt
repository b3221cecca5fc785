curlew_unit_tests(fem 1 3)
