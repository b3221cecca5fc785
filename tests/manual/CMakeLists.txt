# The manual's tables of keys are current, its links resolve, and every shipped case passes --check.

set(reference ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:curlew>
              -DPAGE=${PROJECT_SOURCE_DIR}/docs/reference/parameters.md)
set(script ${CMAKE_CURRENT_SOURCE_DIR}/reference.cmake)
curlew_test(manual.parameters 1 ${reference} -P ${script})
add_custom_target(update_manual ${reference} -DUPDATE=ON -P ${script} DEPENDS curlew VERBATIM)

curlew_test(manual.links 1 ${CURLEW_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/links.py)

set(folder ${PROJECT_SOURCE_DIR}/prm)
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${folder} ${folder}/*.prm)
# Other tests make the meshes of these, and run them.
list(FILTER cases EXCLUDE REGEX "^(team|round_|skin_|tape|twisted_pair|laminated_core)")
list(FILTER cases EXCLUDE REGEX "^(brake|capacitor_pulse|levitation|pancake|plunger|rectifier)")
list(FILTER cases EXCLUDE REGEX "^(corc|no_insulation|sheet_tape|twisted_stack)")
foreach(case ${cases})
  curlew_test(check.${case} 1 $<TARGET_FILE:curlew> --check ${folder}/${case})
  set_tests_properties(check.${case} PROPERTIES FAIL_REGULAR_EXPRESSION "warning:")
endforeach()
