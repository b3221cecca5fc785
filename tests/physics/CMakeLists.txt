curlew_unit_tests(physics 1 3 LONG_IN_PARALLEL */Mixed4:SolidTurns.*:Strands.*:ManyCoils.*)
