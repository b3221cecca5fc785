curlew_program_test(motion.magnets magnets.py Quick)
curlew_program_test(motion.rotation rotation.py Quick)
curlew_program_test(motion.magnets.thorough magnets.py Thorough)
curlew_program_test(motion.rotation.thorough rotation.py Thorough)
curlew_program_test(motion.levitation magnets.py Levitation)
curlew_program_test(motion.shipped rotation.py Shipped)
set_tests_properties(motion.magnets.thorough motion.rotation.thorough motion.levitation
                     motion.shipped PROPERTIES LABELS long)
