curlew_unit_tests(fem 1 3 LONG_IN_PARALLEL */Mixed4)
