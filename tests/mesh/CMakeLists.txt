curlew_unit_tests(mesh 1 3)
