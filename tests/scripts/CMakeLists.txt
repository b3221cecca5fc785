file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  cmake_path(GET script STEM name)
  string(REPLACE test_ scripts. name ${name})
  curlew_test(${name} 1 ${CMAKE_COMMAND} -E env CURLEW=$<TARGET_FILE:curlew> CMAKE=${CMAKE_COMMAND}
              ${CURLEW_PYTHON} -B ${script})
endforeach()
set_tests_properties(scripts.convert_mesh PROPERTIES LABELS long)
