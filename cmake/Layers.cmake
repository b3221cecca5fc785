# curlew_warnings(<target>): the warnings that all of the project's code is held to.
function(curlew_warnings target)
  # At -O3, GCC 12 sees an overflow in the format parser of fmt 9, where there is none.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                         $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>
                         $<$<BOOL:${CURLEW_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# curlew_layer(<name>): the library curlew_<name>, from the sources in and below the current folder.
function(curlew_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  add_library(curlew_${name} STATIC ${sources})
  target_include_directories(curlew_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_compile_features(curlew_${name} PUBLIC cxx_std_20)
  curlew_warnings(curlew_${name})
endfunction()
