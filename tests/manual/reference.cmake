# Compares the end of PAGE with the tables that PROGRAM prints. With UPDATE, replaces it by them.

set(marker "<!-- The rest is the output of `curlew --print-reference`. -->\n\n")
execute_process(COMMAND ${PROGRAM} --print-reference OUTPUT_VARIABLE tables
                COMMAND_ERROR_IS_FATAL ANY)
file(READ ${PAGE} page)
string(FIND "${page}" "${marker}" place)
string(SUBSTRING "${page}" 0 ${place} introduction)
set(current "${introduction}${marker}${tables}")

if(UPDATE)
  file(WRITE ${PAGE} "${current}")
elseif(NOT page STREQUAL current)
  message(FATAL_ERROR "${PAGE} is out of date. Run: cmake --build build --target update_manual")
endif()
