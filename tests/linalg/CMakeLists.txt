curlew_unit_tests(linalg 1 3)
